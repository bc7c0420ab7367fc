"""From a fresh clone to a prefix, a package and a Python environment; then without the clone."""

import json
import os
import re
import shutil
import sys
from types import SimpleNamespace

import pytest

from support import EXAMPLES, ROOT, Daemon, Http, example, run
from support.known import assert_gold_slit, printed_ks, result_ks

GIT = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost", "-c",
       "commit.gpgsign=false"]

# Under `.ci/run` a compiler cache holds the objects for the default flags. Elsewhere these are
# quicker to build.
FLAGS = [] if "CCACHE_DIR" in os.environ else ["CFLAGS=-O1", "CORE_CFLAGS="]


def fresh_clone(folder):
    """A clone of what `git add -A` would commit, so that work in progress is tested too."""
    origin = folder / "origin"
    shutil.copytree(ROOT, origin, ignore=lambda at, names: [
        name for name in names if at == str(ROOT) and name.startswith("build")
        or name in (".git", "__pycache__")])
    for command in (["init"], ["add", "-A"], ["commit", "-m", "Test"], ["clone", ".", "../clone"]):
        run(*GIT, *command, cwd=origin)
    return origin, folder / "clone"


def install_client(environment, source):
    """Debian's setuptools builds the wheel, as there may be no index to get another from."""
    run(sys.executable, "-m", "venv", "--without-pip", environment)
    site, = environment.glob("lib/python*/site-packages")
    run(sys.executable, "-m", "pip", "install", "--no-index", "--no-build-isolation",
        "--target", site, source)
    return environment / "bin" / "python"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    origin, clone = fresh_clone(folder)

    def make(*arguments):
        return run("make", "INSTALL_PACKAGES=no", *FLAGS, *arguments, cwd=clone)

    made = SimpleNamespace(prefix=folder / "my prefix", stage=folder / "stage", demo=make("demo"))
    made.demo_files = {name: (clone / name).read_bytes()
                       for name in re.findall(r"\S+\.vtu", made.demo)}
    make("install", f"PREFIX={made.prefix}")
    make("install", "PREFIX=/opt/fano", f"DESTDIR={made.stage}")
    make("install", f"PREFIX={folder}/undone")
    make("uninstall", f"PREFIX={folder}/undone")
    made.left = [path for path in (folder / "undone").rglob("*") if not path.is_dir()]
    make("deb")
    made.deb = shutil.copy(*clone.glob("build/fano_*.deb"), folder)
    made.dirt = run("git", "status", "--porcelain", cwd=clone)
    made.pythons = {
        "folder": install_client(folder / "by-folder", clone / "clients" / "python"),
        "git": install_client(folder / "by-git",
                              f"git+file://{origin}#subdirectory=clients/python"),
    }
    shutil.rmtree(origin)
    shutil.rmtree(clone)
    return made


@pytest.fixture(scope="module")
def installed_daemon(made, tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("fanod"), program=made.prefix / "bin" / "fanod") as daemon:
        yield daemon


def test_the_demo_prints_the_resonances_and_where_the_fields_are(made):
    rows = re.findall(r"^ *3\.14159 +(\S+) +(\S+)", made.demo, re.M)
    assert_gold_slit(complex(float(a), float(b)) for a, b in rows)
    assert len(made.demo_files) == 4
    assert all(b"<VTKFile" in data for data in made.demo_files.values())
    with pytest.raises(ConnectionRefusedError):
        Http(re.search(r"http://[\d.:]+", made.demo)[0]).get("/healthz")


def test_building_leaves_the_checkout_clean(made):
    assert made.dirt == ""


def test_the_prefix_solves_on_the_command_line(made, tmp_path):
    spec = made.prefix / "share/doc/fano/examples/gold-slit.json"
    output = run(made.prefix / "bin/fano", "solve", spec, "--json", cwd=tmp_path)
    assert_gold_slit(result_ks(json.loads(output)))


def test_the_prefix_serves_the_page(installed_daemon):
    assert "web/main.js" in installed_daemon.get("/").expect(200).text
    assert installed_daemon.get("/web/examples.json").expect(200).json


def test_the_c_example_builds_with_pkg_config(made, tmp_path):
    env = {"PKG_CONFIG_PATH": made.prefix / "lib/pkgconfig", "LD_LIBRARY_PATH": made.prefix / "lib"}
    shutil.copy(EXAMPLES / "gold_slit.c", tmp_path)
    flags = run("pkg-config", "--cflags", "--libs", "fano", env=env)
    run("sh", "-c", f"cc -Wall -Werror gold_slit.c -o gold_slit {flags}", cwd=tmp_path)
    assert_gold_slit(printed_ks(run(tmp_path / "gold_slit", env=env)))


def test_the_library_exports_the_public_functions_and_no_other(made):
    symbols = run("nm", "-D", "--defined-only", made.prefix / "lib/libfano.so")
    exported = set(re.findall(r" [^A] (\w+)", symbols))
    headers = run("cc", "-E", "-I", made.prefix / "include", made.prefix / "include/fano/fano.h")
    assert exported == set(re.findall(r"\b(fano_\w+)\(", headers)) > {"fano_solve"}


def test_the_daemon_loads_no_numerics(made):
    assert not re.search("umfpack|blas|lapack", run("ldd", made.prefix / "bin/fanod"))


@pytest.mark.parametrize("program", ["fano", "fanod"])
def test_the_man_page_has_every_option(made, program):
    page = run("man", "-M", made.prefix / "share/man", program, env={"LC_ALL": "C"})
    options = set(re.findall(r"--[a-z][a-z-]+", run(made.prefix / "bin" / program, "--help")))
    assert options == set(re.findall(r"--[a-z][a-z-]+", page))


def test_destdir_stages_the_files_and_stays_out_of_them(made):
    assert os.listdir(made.stage) == ["opt"]
    assert "libdir=/opt/fano/lib\n" in (made.stage / "opt/fano/lib/pkgconfig/fano.pc").read_text()


def test_uninstall_removes_every_file(made):
    assert made.left == []


def test_the_package_installs_and_solves(made, tmp_path):
    root = tmp_path / "root"
    (root / "var/lib/dpkg").mkdir(parents=True)
    dpkg = ["dpkg", f"--root={root}", f"--log={tmp_path}/dpkg.log",
            "--force-depends,not-root,script-chrootless,bad-path"]
    run(*dpkg, "--install", made.deb)
    assert "/etc/fano/fanod.conf" in (root / "lib/systemd/system/fano.service").read_text()
    assert (root / "etc/fano/fanod.conf").is_file()
    with Daemon(tmp_path, program=root / "usr/bin/fanod") as daemon:
        assert_gold_slit(result_ks(daemon.solve(example("gold-slit"))))
    run(*dpkg, "--purge", "fano")
    assert not (root / "usr").exists()


def test_the_package_depends_on_what_it_links_and_loads(made):
    depends = run("dpkg-deb", "--field", made.deb, "Depends")
    for library in ("libcairo", "libumfpack", "libamd", "libmicrohttpd", "libopenblas0-pthread"):
        assert library in depends


@pytest.mark.parametrize("source", ["folder", "git"])
def test_the_installed_client_needs_no_other_package(made, installed_daemon, source, tmp_path):
    script = f"""if True:
        import importlib.metadata, importlib.util, fano
        assert not importlib.util.find_spec("numpy")
        assert any(file.name == "py.typed" for file in importlib.metadata.files("fano"))
        client = fano.Client({installed_daemon.url!r})
        assert client.info()["version"] == importlib.metadata.version("fano")
        for mode in client.run({example("gold-slit")!r}).resonances:
            print(f"k = {{mode.k.real}} {{mode.k.imag}}i")
    """
    assert_gold_slit(printed_ks(run(made.pythons[source], "-I", "-c", script, cwd=tmp_path)))
