#!/bin/sh
# Solve a spec with curl and jq, and save result.csv and the first mode's field here.
#
#     [FANO_URL=http://127.0.0.1:8470] [FANO_TOKEN=...] sh curl.sh gold-slit.json
set -eu
spec=${1:?usage: curl.sh SPEC}
url=${FANO_URL:-http://127.0.0.1:8470}

# Print the reply, or the server's complaint on standard error.
api() {
    path=$1
    shift
    if [ -n "${FANO_TOKEN:-}" ]; then
        set -- "$@" --header "Authorization: Bearer $FANO_TOKEN"
    fi
    reply=$(curl --silent --show-error --fail-with-body "$@" "$url$path") || {
        printf '%s\n' "$reply" >&2
        return 1
    }
    printf '%s\n' "$reply"
}

job=$(api /v1/jobs --header 'Content-Type: application/json' --data-binary "@$spec")
id=$(printf '%s' "$job" | jq -r .id)

state=queued
while [ "$state" = queued ] || [ "$state" = running ]; do
    job=$(api "/v1/jobs/$id?wait=30")
    state=$(printf '%s' "$job" | jq -r .state)
done
if [ "$state" != succeeded ]; then
    printf '%s' "$job" | jq '{state, error}' >&2
    exit 1
fi

result=$(api "/v1/jobs/$id/result")
printf '%s' "$result" | jq -r '.points[]?.resonances[] | "k = \(.k.re) \(.k.im)i   Q = \(.q)"'
api "/v1/jobs/$id/result.csv" >result.csv

vtu=$(printf '%s' "$result" | jq -r '.points[0].resonances[0].links.vtu // empty')
if [ -n "$vtu" ]; then
    # Behind a proxy, a link begins with the sub-path that FANO_URL ends with.
    api "/v1/jobs/${vtu##*/v1/jobs/}" --output mode.vtu >/dev/null
fi
