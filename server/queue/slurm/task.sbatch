#!/bin/sh
# task.sbatch TICKET SECONDS KIB PARTS COMMAND...
#
# One Slurm task of fanod: run the worker's COMMAND, as a part if PARTS is above 1. The worker is
# stopped when the file TICKET goes, after SECONDS unless that is 0, and above KIB of memory.
# ending.c reads the exit status and the last line.
ticket=$1 seconds=$2 kib=$3 parts=$4
shift 4
[ "$parts" -le 1 ] || set -- "$@" --part "$SLURM_ARRAY_TASK_ID/$parts"

say() {
    echo "$(date -u +%Y-%m-%dT%H:%M:%SZ) $*"
}

guard() {
    elapsed=0
    while sleep 1; do
        elapsed=$((elapsed + 1))
        [ -e "$ticket" ] || kill -s KILL "$1"
        [ "$seconds" = 0 ] || [ "$elapsed" -lt "$seconds" ] || kill -s ALRM "$1"
        while read -r key size _; do
            [ "$key" != VmRSS: ] || [ "$size" -le "$kib" ] || kill -s USR2 "$1"
        done <"/proc/$1/status" || return
    done
}

job=$SLURM_JOB_ID
[ -z "$SLURM_ARRAY_JOB_ID" ] || job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
say "Slurm job $job on $SLURMD_NODENAME${SLURM_RESTART_COUNT:+, restart $SLURM_RESTART_COUNT}"

# Status 3: the folder is locked, as by this part's earlier worker on a node that Slurm has lost.
status=3
while [ -e "$ticket" ]; do
    "$@" &
    worker=$!
    guard "$worker" >/dev/null 2>&1 &
    watcher=$!
    wait "$worker" 2>/dev/null
    status=$?
    kill "$watcher" 2>/dev/null
    [ "$status" = 3 ] || break
    sleep 2
done
[ "$status" = 0 ] || say "task ended with status $status"
exit "$status"
