#!/usr/bin/env bash
source .ci/common.sh

# The runs that are too long for the README's test command.
ignored_tests library
ignored_tests experiments --skip operands::
