#!/bin/sh
# Starts the program of this file's name in libexec/, on the bundle's libraries.
set -eu

self=$(readlink -f "$0")
bundle=${self%/*}
program=$bundle/libexec/${self##*/}
libraries=$bundle/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}

# The node's own C library suits its profilers best, so it serves wherever it is new enough.
needed=$(cat "$bundle/lib/libc/version")
present=$(getconf GNU_LIBC_VERSION 2>/dev/null) || present="glibc 0"
if [ "$(printf '%s\n' "$needed" "$present" | sort -V | head -n 1)" = "$needed" ]; then
  LD_LIBRARY_PATH=$libraries exec "$program" "$@"
fi
# This loader does not look in /usr/lib64, where Red Hat and SUSE keep the driver.
exec "$bundle/lib/libc/ld-linux-x86-64.so.2" \
  --library-path "$bundle/lib/libc:$libraries:/usr/lib64" "$program" "$@"
