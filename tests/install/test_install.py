"""Installs the build, packs it and fetches the source, and uses each from outside the tree."""
import os
import re
import shutil
import tempfile
import unittest
from pathlib import Path

from solver import BUILD, ROOT, SYSTEM_MINIZINC, run

NO_GECODE = "-DCMAKE_DISABLE_FIND_PACKAGE_Gecode=ON"
BUILD_PATIENCE = 900  # seconds; a fetched copy compiles the whole solver


class Install(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="utvpi with space ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def configure_consumer(self, *definitions):
        source = Path(tempfile.mkdtemp(dir=self.folder))
        shutil.copytree(Path(__file__).parent / "consumer", source, dirs_exist_ok=True)
        gecode = re.search(r"^Gecode_INCLUDE_DIR:PATH=(.*)", (BUILD / "CMakeCache.txt").read_text(), re.M)[1]
        run([
            "cmake", "-S", source, "-B", source / "build", f"-DGecode_ROOT={Path(gecode).parent}",
            *definitions
        ])
        return source / "build"

    def use_libraries(self, *definitions):
        build = self.configure_consumer(*definitions)
        run(["cmake", "--build", build], timeout=BUILD_PATIENCE)
        self.assertEqual(run([build / "with_engine"]).out, "7\n")
        self.assertEqual(run([build / "with_solver"]).out, "7\n")
        self.assertEqual((build / "with_gecode").exists(), NO_GECODE not in definitions)
        if NO_GECODE not in definitions:
            self.assertEqual(run([build / "with_gecode"]).out, "7\n")
        return build

    def use_solver(self, prefix):
        shutil.copy(ROOT / "examples/minizinc/jobshop.mzn", self.folder)
        for compiler in filter(None, ["minizinc", SYSTEM_MINIZINC]):
            result = run([compiler, "--solver", "utvpi", "-v", "jobshop.mzn"], cwd=self.folder,
                         env={**os.environ, "MZN_SOLVER_PATH": str(prefix / "share/minizinc/solvers")})
            self.assertIn("makespan = 32", result.out)
            self.assertIn(str(prefix / "bin/fzn-utvpi"), result.err)
        for path in [*prefix.rglob("*.msc"), *prefix.rglob("*.cmake")]:
            self.assertNotIn(str(ROOT), path.read_text(), path)

    def test_a_prefix_can_be_moved(self):
        run(["cmake", "--install", BUILD, "--prefix", self.folder / "first"])
        prefix = (self.folder / "first").rename(self.folder / "second")
        self.use_solver(prefix)
        self.use_libraries(f"-DCMAKE_PREFIX_PATH={prefix}")
        self.use_libraries(f"-DCMAKE_PREFIX_PATH={prefix}", NO_GECODE)

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "needs dpkg-dev")
    def test_debian_package(self):
        run(["cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder])
        package = next(self.folder.glob("utvpi_*.deb"))
        depends = run(["dpkg-deb", "--field", package, "Depends"]).out
        for name in ["minizinc", "libgecode", "libstdc++"]:
            self.assertIn(name, depends)
        run(["dpkg-deb", "--extract", package, self.folder / "root"])
        self.use_solver(self.folder / "root/usr")
        self.use_libraries(f"-DCMAKE_PREFIX_PATH={self.folder}/root/usr", NO_GECODE)

    def test_the_manual_shows_this_consumer(self):
        shown = re.search(r"```cmake\n(.*?)```", (ROOT / "docs/install.md").read_text(), re.S)[1]
        self.assertIn(shown, (Path(__file__).parent / "consumer/CMakeLists.txt").read_text())

    def test_engine_configures_without_gecode(self):
        result = run(["cmake", "-S", ROOT, "-B", self.folder, NO_GECODE])
        self.assertIn("only the libraries that need no Gecode are built", result.out)

    def test_fetch_content(self):
        # A repository of its own, so that the test sees uncommitted changes and works without a checkout.
        repository = self.folder / "utvpi"
        shutil.copytree(ROOT, repository, ignore=lambda folder, names: [
            name for name in names
            if name.startswith((".", "build-")) or name == "build"
            or Path(folder, name, "CMakeCache.txt").exists()])
        git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.invalid",
               "-c", "commit.gpgsign=false"]
        for command in [["init", "-b", "main"], ["add", "."], ["commit", "-m", "Test"]]:
            run([*git, *command])
        build = self.use_libraries(f"-DUTVPI_URL={repository.as_uri()}", "-DCMAKE_UNITY_BUILD=ON",
                                   "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0")
        for unwanted in ["tests", "examples", "fzn-utvpi"]:
            self.assertFalse((build / "_deps/utvpi-build" / unwanted).exists(), unwanted)
