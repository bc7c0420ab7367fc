"""mk/check_layout.py passes a sound tree, and names the fault in one that breaks a rule."""

import runpy
import subprocess
import sys

import pytest

from support import ROOT

SCRIPT = ROOT / "mk" / "check_layout.py"
CHECKER = runpy.run_path(str(SCRIPT))
TABLE = {
    "core/base": "",
    "core/low": "",
    "core/middle": "core/low",
    "core/high": "core/middle",
    "server/front": "core/middle/middle.h",
}
SOUND = {
    "include/fano/api.h": '''
        #ifdef __cplusplus
        extern "C" {
        #endif
        typedef struct fano_handle fano_handle;
        typedef struct fano_result { int (*report)(void *user); } fano_result;
        int fano_public(fano_handle *handle);
        #ifdef __cplusplus
        }
        #endif''',
    "core/base/types.h": "typedef double fano_real; static inline int one(void) { return 1; }",
    "core/low/low.h": '''
        /* Not a declaration: void remark(void); */
        #define CALL(x) \\
            hidden(x);
        typedef void fano_step(int);
        fano_step first, second;
        void say(const char *format, ...) __attribute__((format(printf, 1, 2)));''',
    "core/low/low.c": '''
        #include <stdio.h>
        #include "base/types.h"
        #define INLINE static inline
        static const struct { int a; } table[] = {{1}, {2}};
        const int size = sizeof(table);
        void (*hook)(void) = 0;
        INLINE void inlined(void) {}
        __attribute__((constructor)) static void local(void) { puts("}"); putchar('{'); }
        void first(int n) { if (n) { local(); } }
        void second(int n) {}
        void say(const char *format, ...) {}''',
    "core/middle/middle.h": '#include "low/low.h"',
    "core/high/high.c": '''
        #include "fano/api.h"
        #include "low/low.h"
        struct fano_handle { int n; };
        int fano_public(fano_handle *handle) { return 0; }''',
    "server/front/main.c": '#include "middle/middle.h"\nint main(void) {}',
    "tests/test_low.c": '#include "low/low.h"\nvoid helper(void) {}',
}


def faults(root, added, table=TABLE):
    for name in SOUND.keys() | added.keys():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        text = "\n".join(tree.get(name, "") for tree in (SOUND, added))
        (root / name).write_text(text.replace("\n        ", "\n"))
    return CHECKER["check"](root, table)


def test_a_sound_tree_passes(tmp_path):
    assert faults(tmp_path, {}) == []


@pytest.mark.parametrize("name, text, fault", [
    ("core/low/low.c", '#include "middle/middle.h"', "may not include core/middle/middle.h"),
    ("core/low/low.c", "#include <middle/middle.h>", "may not include core/middle/middle.h"),
    ("core/low/low.c", '#include "../middle/middle.h"', "by a relative path"),
    ("core/high/high.c", '#include "front/main.c"', "may not include server/front/main.c"),
    ("server/front/main.c", '#include "low/low.h"', "may not include core/low/low.h"),
    ("include/fano/api.h", '#include "base/types.h"', "may not include core/base/types.h"),
    ("core/new/new.c", "", "core/new: this folder is not in MAY_INCLUDE"),
    ("core/low/low.h", "char *\nlost(int n);", "declares lost, which low.c does not define"),
    ("core/low/low.h", "fano_step third;", "declares third, which low.c does not define"),
    ("core/middle/middle.h", "void first(int n);", "declares first, which middle.c does not"),
    ("core/low/low.c", "int stray(void) {}", "defines stray, which low.h does not declare"),
    ("include/fano/api.h", "void fano_lost(void);", "declares fano_lost, which nothing defines"),
    ("server/front/main.c", "typedef struct { int n; } fano_result;", "the type fano_result"),
    ("server/front/main.c", "typedef float fano_real[2];", "the type fano_real"),
    ("server/front/main.c", "typedef void (*fano_step)(int n);", "the type fano_step"),
    ("tests/test_low.c", "struct fano_handle { char c; };", "the type fano_handle"),
])
def test_a_broken_rule_is_the_one_fault(tmp_path, name, text, fault):
    [found] = faults(tmp_path, {name: text})
    assert fault in found


@pytest.mark.parametrize("row, fault", [
    ({"core/low": "core/high"}, "core/low: MAY_INCLUDE leads from this folder back to itself"),
    ({"core/high": "core/low server/front"}, "core/high: MAY_INCLUDE lets the core include"),
])
def test_the_table_is_checked_too(tmp_path, row, fault):
    assert any(fault in found for found in faults(tmp_path, {}, {**TABLE, **row}))


@pytest.mark.parametrize("folder", ["server/http", "server/store", "server/queue/slurm"])
def test_the_daemon_is_allowed_no_numerics(folder):
    allowed = CHECKER["reachable"](folder, CHECKER["MAY_INCLUDE"])
    assert {name for name in allowed if name.startswith("core/")} <= {
        "core/model", "core/fit/fit.h", "core/geometry/cusps.h"}


def test_a_fault_fails_the_command(tmp_path):
    command = [sys.executable, SCRIPT, tmp_path]
    assert subprocess.run(command).returncode == 0
    faults(tmp_path, {})
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1 and "core/low: this folder is not" in done.stderr
