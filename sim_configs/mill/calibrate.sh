#!/bin/sh
# Swaps what is on the table for an artifact, probes it, and puts the machine's errors in force.
set -e
trap 'halcmd -f table.hal' EXIT
trammel place columns-17.csv --origin 151,39,-300 --angle 0.5
trammel measure columns-17.csv --origin 150,40,-300 --repeats 1 --fast-feed 1200 --back-off 0.15 --margin 0.5
trammel identify points readings.csv --artifact columns-17.csv -o machine.toml --report machine.html
trammel load machine.toml
