"""How the scripts come by a compiler, on a copy of them, with mocks for apt and MiniZinc."""
import os
import shutil
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

from solver import PATIENCE, ROOT, run

TOOLS = "bash cat chmod cp dirname find flock ln mkdir mv nproc readlink realpath rm sed sleep sort touch"

MINIZINC = """#!/bin/sh
if [ "$1" = --version ]; then echo "MiniZinc to FlatZinc converter, version {}"; else echo "own $*"; fi
"""
# It stands for the loader and for the program that that runs.
LOADER = """#!/bin/bash
[[ $1 == --library-path && -f $3 && -z ${MZN_STDLIB_DIR-} ]] || exit 1
shift 3
case $1 in
  --version) echo "MiniZinc to FlatZinc converter, version 2.9.2" ;;
  --environment) export -p ;;
  *) printf 'private'; printf ' [%s]' "$@" ;;
esac
"""
# $MOCK/step.sh, if it is there, runs before each step that needs the network.
APT_GET = """#!/bin/bash
if [[ $1 == indextargets ]]; then
  [[ $* != *--no-release-info* ]] || exec cat "$MOCK/unlabelled_mirror"
  exec cat "$MOCK/mirror"
fi
for word; do
  case $word in
    update | install) step=$word ;;
    Dir::Etc::sourcelist=*) cp "${word#*=}" "$MOCK/sources" ;;
    Dir::Cache::archives=*) archives=${word#*=} ;;
  esac
done
echo "$step" >>"$MOCK/steps"
printf '%s\\n' "$@" >"$MOCK/arguments"
if [[ -f $MOCK/step.sh ]]; then source "$MOCK/step.sh"; fi
if [[ $step == install ]]; then touch "$archives/minizinc.deb"; fi
"""
DPKG_DEB = """#!/bin/sh
cp -r "$MOCK/package" "$3"
"""


def write_program(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)


class GetMiniZinc(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.mock = Path(folder.name).resolve()
        self.bin = self.mock / "bin"
        self.checkout = self.mock / "my checkout"
        shutil.copytree(ROOT / "scripts", self.checkout / "scripts")
        self.install("2.6.4")
        write_program(self.bin / "apt-get", APT_GET)
        write_program(self.bin / "dpkg-deb", DPKG_DEB)
        for tool in TOOLS.split():
            (self.bin / tool).symlink_to(shutil.which(tool))
        self.loader = self.mock / "package/usr/lib/aarch64-linux-gnu/ld-linux-aarch64.so.1"
        write_program(self.loader, LOADER)
        write_program(self.mock / "package/usr/bin/minizinc", "")
        (self.mock / "package/usr/share/minizinc").mkdir(parents=True)
        (self.mock / "mirror").write_text("file:/mirror/\n")
        (self.mock / "unlabelled_mirror").write_text("file:/other/\n")
        (self.mock / "steps").touch()
        self.environment = {"PATH": str(self.bin), "MOCK": str(self.mock)}

    def install(self, version, folder=None):
        write_program((folder or self.bin) / "minizinc", MINIZINC.format(version))

    def on_each_step(self, command):
        (self.mock / "step.sh").write_text(command)

    def get(self, code=0):
        """Returns the lines of its messages."""
        result = run([self.checkout / "scripts/get-minizinc"], env=self.environment, code=code)
        self.assertEqual(result.out, "")
        return result.err.splitlines()

    def start(self):
        return subprocess.Popen([self.checkout / "scripts/get-minizinc"], env=self.environment,
                                stderr=subprocess.DEVNULL, start_new_session=True)

    def compiler(self, *arguments):
        return run([self.checkout / "build/minizinc/bin/minizinc", *arguments], env=self.environment).out

    def version(self):
        return self.compiler("--version").split()[-1]

    def steps(self):
        return (self.mock / "steps").read_text().split()

    def assert_falls_back(self):
        (line,) = self.get()
        self.assertRegex(line, "could not be fetched .* uses 2.6.4")
        self.assertEqual(self.version(), "2.6.4")

    def test_a_recent_compiler_is_used_as_it_is(self):
        for version in ["2.9.0", "2.10.1", "3.0.0"]:
            self.install(version)
            self.assertEqual((self.get(), self.version(), self.steps()), ([], version, []))

    def test_a_recent_compiler_may_come_later_on_the_path(self):
        self.install("2.9.4", self.mock / "opt")
        self.environment["PATH"] += f":{self.mock}/opt"
        self.assertEqual((self.get(), self.version(), self.steps()), ([], "2.9.4", []))

    def test_an_old_compiler_is_replaced_once(self):
        self.install("2.8.7")
        self.assertEqual((len(self.get()), self.version()), (1, "2.9.2"))
        self.assertEqual((self.get(), self.steps()), ([], ["update", "install"]))
        self.assertEqual(self.compiler("a b", ""), "private [a b] []")

    def test_apt_verifies_and_only_downloads_into_the_checkout(self):
        self.get()
        self.assertRegex((self.mock / "sources").read_text(),
                         r"^deb \[signed-by=\S+/debian-archive-keyring.gpg \S+\] file:/mirror/ trixie main$")
        arguments = (self.mock / "arguments").read_text().splitlines()
        self.assertIn("--download-only", arguments)
        for setting in ["Cache", "Cache::archives", "State", "State::lists", "State::status", "Log"]:
            self.assertIn(f"Dir::{setting}={self.checkout}/build/minizinc/", "\n".join(arguments))

    def test_the_mirror_of_a_machine_without_package_lists(self):
        (self.mock / "mirror").write_text("")
        self.get()
        self.assertIn(" file:/other/ trixie", (self.mock / "sources").read_text())

    def test_the_checkout_can_be_moved(self):
        self.get()
        self.checkout = self.checkout.rename(self.mock / "it's $moved")
        self.assertEqual((self.version(), self.get(), len(self.steps())), ("2.9.2", [], 2))

    def test_the_solver_gets_the_users_environment(self):
        self.get()
        names = {line.split()[2].split("=")[0] for line in self.compiler("--environment").splitlines()}
        self.assertEqual(names - {"PWD", "OLDPWD", "SHLVL", "_"}, set(self.environment))

    def test_the_library_of_another_version_is_not_used(self):
        self.environment["MZN_STDLIB_DIR"] = "/usr/share/minizinc"
        self.get()
        self.assertEqual(self.version(), "2.9.2")

    def test_the_machine_gains_and_loses_a_recent_compiler(self):
        self.get()
        for installed, used in [("2.9.5", "2.9.5"), ("2.6.4", "2.9.2")]:
            self.install(installed)
            self.assertEqual((self.get(), self.version(), len(self.steps())), ([], used, 2))

    def test_the_link_may_be_on_the_path(self):
        self.get()
        self.environment["PATH"] = f"{self.checkout}/build/minizinc/bin:{self.bin}"
        self.assertEqual((self.get(), self.version()), ([], "2.9.2"))

    def test_a_copy_that_no_longer_runs_is_fetched_again(self):
        self.get()
        (self.checkout / "build/minizinc/debian/usr/bin/minizinc").unlink()
        self.get()
        self.assertEqual((self.version(), len(self.steps())), ("2.9.2", 4))

    def test_a_quick_failure_is_tried_again(self):
        for step in ["update", "install"]:
            self.on_each_step(f"[[ $step != {step} ]] || {{ echo 'E: bad signature' >&2; exit 100; }}")
            self.assert_falls_back()
            self.assertIn("bad signature", (self.checkout / "build/minizinc/fetch.log").read_text())
            # On a busy machine, no failure is sure to be quick.
            (self.checkout / "build/minizinc/slow-failure").unlink(missing_ok=True)
        self.on_each_step("")
        self.get()
        self.assertEqual(self.version(), "2.9.2")

    def test_a_slow_failure_is_not_repeated_for_an_hour(self):
        self.on_each_step("sleep 3; exit 100")
        self.assert_falls_back()
        self.on_each_step("")
        self.assert_falls_back()
        self.assertEqual(self.steps(), ["update"])
        stamp = self.checkout / "build/minizinc/slow-failure"
        os.utime(stamp, (0, stamp.stat().st_mtime - 3700))
        self.get()
        self.assertEqual(self.version(), "2.9.2")

    def test_a_download_that_does_not_run(self):
        self.loader.write_text("#!/bin/sh\nexit 126\n")
        self.assert_falls_back()

    def test_a_machine_without_debians_archive_or_without_apt(self):
        for name in ["mirror", "unlabelled_mirror"]:
            (self.mock / name).write_text("")
        self.assert_falls_back()
        (self.bin / "apt-get").unlink()
        self.assert_falls_back()
        self.assertEqual(self.steps(), [])

    def test_a_machine_without_any_compiler(self):
        (self.bin / "minizinc").unlink()
        self.on_each_step("exit 100")
        self.assertRegex("".join(self.get(code=1)), "^Error: there is no minizinc")
        shutil.rmtree(self.checkout / "build")
        self.on_each_step("")
        self.get()
        self.assertEqual(self.version(), "2.9.2")

    def test_an_interrupted_download_leaves_nothing_in_use(self):
        self.on_each_step('if [[ $step == install ]]; then touch "$archives/half.deb"; kill -KILL 0; fi')
        self.assertEqual(self.start().wait(PATIENCE), -signal.SIGKILL)
        self.assertFalse((self.checkout / "build/minizinc/bin/minizinc").exists())
        self.on_each_step('[[ ! -e $archives/half.deb ]] || exit 100')
        self.get()
        self.assertEqual(self.version(), "2.9.2")

    def test_runs_at_the_same_time_download_once(self):
        self.on_each_step("sleep 0.2")
        runs = [self.start() for _ in range(3)]
        self.assertEqual([each.wait(PATIENCE) for each in runs], [0, 0, 0])
        self.assertEqual((self.version(), self.steps()), ("2.9.2", ["update", "install"]))

    def test_solve_uses_the_compiler(self):
        write_program(self.bin / "cmake", "#!/bin/sh\n")
        write_program(self.bin / "dpkg-query", "#!/bin/sh\necho installed\n")
        (self.mock / "a model.mzn").touch()
        result = run([self.checkout / "scripts/solve", "a model.mzn"], env=self.environment, cwd=self.mock)
        self.assertEqual(result.out, f"private [--solver] [{self.checkout}/build/utvpi.msc] [a model.mzn]")
