mod assemble;
mod compiled;
mod damaged;
mod generate;
mod generated;
mod hostile;
mod limits;
