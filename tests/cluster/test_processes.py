"""fzn-utvpi-mpi under the real mpirun, on this machine's loopback alone."""
import itertools
import os
import shutil
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from random import Random

from solver import (BUILD, CONFIG, EXECUTABLE, PATIENCE, ROOT, SANITIZED, Result, endless_proof, run, solve,
                    variables, with_enough_time)

PROGRAM = BUILD / "fzn-utvpi-mpi"
os.environ |= {"OMPI_MCA_oob_tcp_if_include": "lo", "OMPI_MCA_btl_tcp_if_include": "lo",
               "OMPI_MCA_pml": "ob1"}
if os.geteuid() == 0:
    os.environ |= {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
# The learning search cannot see that 30 pigeons need 30 holes.
ENDLESS = endless_proof()


def mpirun(count, *words, transport="tcp"):
    return ["mpirun", "--host", f"localhost:{count}", "--oversubscribe", "--bind-to", "none", "--mca", "btl",
            f"self,{transport}", "-n", str(count), str(PROGRAM), *map(str, words)]


def running():
    """The process ids of the program, by rank. The keeper of rank r has ~r."""
    found = {}
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            if (folder / "exe").readlink() == PROGRAM:
                rank = (folder / "environ").read_bytes().split(b"OMPI_COMM_WORLD_RANK=")[1].split(b"\0")[0]
                found[~int(rank)
                      if "keeper" in (folder / "comm").read_text() else int(rank)] = int(folder.name)
        except (OSError, IndexError):
            pass
    return found


def random_schedule(random):
    """FlatZinc for tasks on a machine with some lags, and its least cost by brute force."""
    lengths, weights = ([random.randint(1, 5) for _ in range(7)] for _ in range(2))
    lags = [(*random.sample(range(7), 2), random.randint(-9, 5)) for _ in range(5)]
    names = [f"s{i}" for i in range(7)]
    listed = ",".join(names)
    text = (variables("0..60", names) + variables("0..9999", ["cost"]) +
            f"constraint utvpi_disjunctive([{listed}],{lengths},[{','.join(['true'] * 7)}],true);\n" +
            "".join(f"constraint utvpi_le(1,s{a},-1,s{b},{-lag});\n" for a, b, lag in lags) +
            f"constraint int_lin_eq({weights + [-1]},[{listed},cost],0);\nsolve minimize cost;\n")
    costs = []
    for order in itertools.permutations(range(7)):
        arcs = [(a, b, lengths[a]) for a, b in zip(order, order[1:])] + lags
        starts = [0] * 7
        for _, (a, b, lag) in itertools.product(range(7), arcs):
            starts[b] = max(starts[b], starts[a] + lag)
        if all(starts[a] + lag <= starts[b] for a, b, lag in arcs):
            costs.append(sum(start * weight for start, weight in zip(starts, weights)))
    return text, min(costs, default=None)


class Processes(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def tearDown(self):
        deadline = time.monotonic() + PATIENCE
        while running() and time.monotonic() < deadline:
            time.sleep(0.05)
        self.assertEqual(running(), {})

    def write(self, text, name="model.fzn"):
        (self.folder / name).write_text(text)
        return self.folder / name

    def start(self, command):
        """Returns once the other processes have been asked to search, and the keeper has the solution."""
        process = subprocess.Popen([*map(str, command), "-v", self.write(ENDLESS)], text=True,
                                   stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(process.kill)
        log = ""
        while "search: learning" not in log or "survives" not in log:
            log += (line := process.stderr.readline())
            self.assertTrue(line, log)
        return process

    def assert_keeps_the_best(self, process, succeeds):
        result = Result(None, *process.communicate(timeout=PATIENCE))
        self.assertEqual((result.values("holes"), result.complete), ([30], False), result.err)
        if succeeds is not None:
            self.assertEqual(process.returncode == 0, succeeds, result.err)
        return result


class Answers(Processes):
    def test_random_models_agree_with_brute_force(self):
        answers = set()
        for seed in range(12):
            text, least = random_schedule(Random(seed))
            result = run(mpirun(2 + seed % 3, "--search", "learning", "-p", 1 + seed % 2, "-s", "-"), text)
            with self.subTest(seed=seed):
                self.assertEqual((result.values("cost"), result.complete, result.unsatisfiable, result.err),
                                 ([least] * (least is not None), least is not None, least is None, ""))
                self.assertEqual(result.count("processes"), 2 + seed % 3)
            answers.add(least is None)
        self.assertEqual(answers, {False, True})

    def test_only_the_first_process_needs_the_file_and_the_others_work(self):
        self.write(ENDLESS)

        def attempt(limit):
            words = ["-f", "-s", "-t", limit, "model.fzn"]
            return run([*mpirun(3)[:-3], "-n", 1, "-wdir", self.folder, PROGRAM, *words,
                        ":", "-n", 2, "-wdir", "/", PROGRAM, *words])

        def has_shared_and_solved(result):
            return result.count("solutions") and result.count("bytesExchanged") > 2 * len(ENDLESS)

        result = with_enough_time(attempt, has_shared_and_solved, first=1000)
        self.assertEqual((result.values("holes"), result.complete, result.err), ([30], False, ""))

    def test_what_one_process_does_alone(self):
        result = run(mpirun(2, "-a", "--search", "learning", "-"), variables("1..2", "xy") + "solve satisfy;")
        self.assertEqual((len(result.solutions), result.complete), (4, True))
        self.assertIn("one process only", result.err)
        self.assertEqual(run(mpirun(1, "-"), variables("1..2", "x") + "solve maximize x;").values("x"), [2])

    def test_errors_and_help_come_once(self):
        for words, code, message in [(["--bad"], 2, "unknown option"), (["none.fzn"], 1, "No such file"),
                                     ([self.write("var 1..: x;")], 1, "line 1"),
                                     (["-o", self.folder / "no/out", "-"], 1, "cannot write to")]:
            self.assertEqual(run(mpirun(3, *words), code=code).err.count(message), 1)
        self.assertEqual(run(mpirun(3, "--help")).out.count("Usage:"), 1)

    def test_a_run_goes_on_from_its_checkpoint(self):
        file = self.folder / "kept"
        process = self.start(mpirun(3, "--checkpoint", file))
        os.kill(running()[2], signal.SIGKILL)
        self.assert_keeps_the_best(process, False)
        result = with_enough_time(
            lambda limit: run(mpirun(2, "--resume", file, "-v", "-t", limit, self.write(ENDLESS))),
            lambda result: "solution 1, " in result.err, first=500)
        self.assertRegex(result.err, "solution 1, objective 30.*by the checkpoint")
        self.assertEqual(result.values("holes"), [30])


class Endings(Processes):
    def test_any_process_may_be_killed_or_told_to_end(self):
        for transport, rank, number in [*itertools.product(["tcp", "vader"], [0, 1], [signal.SIGKILL]),
                                        *itertools.product(["tcp"], [3, ~0, ~1], [signal.SIGKILL]),
                                        ("tcp", ~2, signal.SIGTERM)]:
            with self.subTest(transport=transport, rank=rank, signal=number):
                process = self.start(mpirun(4, transport=transport))
                os.kill(running()[rank], number)
                self.assert_keeps_the_best(process, False)
                self.tearDown()

    def test_the_solution_of_a_killed_process_goes_to_its_file(self):
        self.write("holes = 31;\n----------\n", "out")
        process = self.start(mpirun(1, "-o", self.folder / "out"))
        os.kill(running()[0], signal.SIGKILL)
        self.assertEqual((process.communicate(timeout=PATIENCE)[0], process.returncode != 0), ("", True))
        self.tearDown()
        self.assertEqual(Result(1, (self.folder / "out").read_text(), "").values("holes"), [30])

    @unittest.skipIf(SANITIZED, "the sanitizers need all the address space")
    def test_a_process_runs_out_of_memory(self):
        import resource
        process = self.start(mpirun(2, "-p", 2))
        resource.prlimit(running()[1], resource.RLIMIT_DATA, (1 << 20, 1 << 20))
        self.assertIn("memory", self.assert_keeps_the_best(process, False).err)

    def test_signals_to_mpirun(self):
        for number in [signal.SIGINT, signal.SIGTERM]:
            process = self.start(mpirun(3))
            process.send_signal(number)
            self.assert_keeps_the_best(process, None)
            self.tearDown()

    def test_signals_to_the_solver_that_started_them(self):
        for number in [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1]:
            process = self.start([EXECUTABLE, "--processes", 3])
            process.send_signal(number)
            self.assert_keeps_the_best(process, True)
            self.assertEqual(running(), {})

    def test_all_end_when_the_reader_of_the_output_goes(self):
        process = self.start([EXECUTABLE, "--processes", 2, "--checkpoint", self.folder / "kept"])
        process.stdout.close()
        process.stderr.close()
        process.wait(PATIENCE)
        self.assertEqual(running(), {})
        self.assertEqual(solve(ENDLESS, f"--resume {self.folder}/kept -n 1").values("holes"), [30])

    def test_none_outlives_the_solver_that_started_them(self):
        process = self.start([EXECUTABLE, "--processes", 2])
        self.assertEqual(sorted(running()), [~1, ~0, 0, 1])
        process.kill()
        process.communicate(timeout=PATIENCE)


class Launching(Processes):
    def test_from_minizinc(self):
        result = run(["minizinc", "--solver", CONFIG, "--processes", 2, "-s",
                      ROOT / "examples/minizinc/factory.mzn"])
        self.assertIn("cost of delays = 40\n", result.out)
        self.assertEqual((result.complete, result.count("processes")), (True, 2))

    def test_no_name_reaches_a_shell(self):
        # This launcher does what ssh would.
        launcher = self.write('#!/bin/sh\necho "$1 $2 $3" >&2; shift; eval "mpirun --oversubscribe $*"',
                              "launcher")
        launcher.chmod(0o755)
        for name in ["a b; touch hit $(touch hit) `touch hit`'.fzn", ":"]:
            self.write(variables("1..2", "x") + "solve maximize x;", name)
            result = run([EXECUTABLE, "--launcher", f"{launcher} $HOME", "--processes", 2, name],
                         cwd=self.folder)
            self.assertEqual((result.values("x"), result.err), ([2], "$HOME -n 2\n"))
        self.assertFalse((self.folder / "hit").exists())

    def test_a_world_of_another_size_is_refused(self):
        model = self.write(variables("1..2", "x") + "solve maximize x;")
        result = run(mpirun(2, "--processes", 3, model), code=1)
        self.assertEqual(result.out, "")
        self.assertEqual(result.err.count("asks for 3 processes, but MPI has joined 2"), 1)
        self.assertEqual(run(mpirun(2, "--processes", 2, model)).values("x"), [2])

    def test_without_mpi_it_says_what_to_install(self):
        alone = shutil.copy(EXECUTABLE, self.folder)
        self.assertIn("install libopenmpi-dev and openmpi-bin",
                      run([alone, "--processes", 2, "-"], code=1).err)
        self.assertIn("cannot run 'mpirun'", solve("", "--processes 2", code=1, env={"PATH": "/none"}).err)
        self.assertIn("cannot run 'no-such'", solve("", "--launcher no-such", code=1).err)
        self.assertNotIn("libmpi", run(["ldd", EXECUTABLE]).out)
