# `make` builds the proofs and checks that they assume nothing.
# `make results` runs the model, for crates/tnum/tests/coq_model.

COQC := coqc -q -Q . Tnum

.PHONY: all results clean
.DELETE_ON_ERROR:

all: Theorems.vo
	bash check-assumptions.sh Theorems.v

results: Decisions.vo
	mkdir -p results
	$(COQC) Evaluate.v

%.vo: %.v
	$(COQC) $<

.depend: $(wildcard *.v)
	coqdep -Q . Tnum $^ >$@

clean:
	rm -rf results .depend .*.aux .*.cache *.glob *.vo *.vok *.vos

ifneq ($(MAKECMDGOALS),clean)
include .depend
endif
