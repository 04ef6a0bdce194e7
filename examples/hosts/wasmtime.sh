#!/bin/sh
# Runs a program with wasmtime's command: sh wasmtime.sh payroll.wasm
# The program can reach the current directory, and no other. It sees only the variables that --env gives.
exec wasmtime run --dir . --env COB_UTC_OFFSET="$(date +%z)" "$@"
