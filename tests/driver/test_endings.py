"""Time limits, signals, failed writes and lack of memory."""
import contextlib
import itertools
import os
import resource
import select
import shlex
import signal
import socket
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from solver import (CONFIG, EXECUTABLE, PATIENCE, SANITIZED, Result, endless_proof, listed, minizinc, pigeons,
                    search, solve, variables, with_enough_time)

MANY = variables("1..100000000", "x") + "solve satisfy;"
# Too large to prove, and large enough that checking a solution takes a while.
JOB_SHOP = """int: n = 30; int: m = 10;
    array[1..n, 1..m] of int: d = array2d(1..n, 1..m,
      [1 + (j*37 + k*k*11 + j*k*7) mod 97 | j in 1..n, k in 1..m]);
    function int: op(int: j, int: q) = 1 + (q * [1,3,7,9][1 + j mod 4] + j * j) mod m;
    array[1..n, 1..m] of var 0..sum(d): s; var 0..sum(d): e :: add_to_output;
    constraint forall(j in 1..n, k in 1..m-1)(s[j,op(j,k)] + d[j,op(j,k)] <= s[j,op(j,k+1)]);
    constraint forall(j in 1..n)(s[j,op(j,m)] + d[j,op(j,m)] <= e);
    constraint forall(k in 1..m, i, j in 1..n where i < j)(
      s[i,k] + d[i,k] <= s[j,k] \\/ s[j,k] + d[j,k] <= s[i,k]);
    var int: total :: add_to_output = sum(j in 1..n)(s[j,op(j,m)]);
    solve minimize total;"""


def start(flags, model=None, stdout=subprocess.PIPE, **options):
    process = subprocess.Popen([EXECUTABLE, *flags.split(), "-"], stdin=subprocess.PIPE, stdout=stdout,
                               stderr=subprocess.PIPE, text=True, **options)
    if model is not None:
        process.stdin.write(model)
        process.stdin.close()
    return process


def on_hangup(action):
    return lambda: signal.signal(signal.SIGHUP, action)


def finish(process):
    try:
        code = process.wait(PATIENCE)
    finally:
        process.kill()
    return Result(code, process.stdout.read() if process.stdout else "", process.stderr.read())


def fill_pipe(descriptor):
    """With zero bytes, until not one more fits. Other writers to the pipe stay in blocking mode."""
    own = os.open(f"/proc/self/fd/{descriptor}", os.O_WRONLY | os.O_NONBLOCK)
    for size in [select.PIPE_BUF, 1]:
        with contextlib.suppress(BlockingIOError):
            while True:
                os.write(own, bytes(size))
    os.close(own)


def reached_limit_after(*messages):
    """A test of whether the log of -v has each of the messages."""
    return lambda result: all(message in result.err for message in messages)


class Endings(unittest.TestCase):
    def assert_best_so_far(self, result):
        self.assertEqual((result.code, result.values("holes"), result.complete), (0, [30], False))
        self.assertEqual(result.count("objective"), 30)
        self.assertLess(result.count("objectiveBound"), 30)
        self.assertTrue(result.out.endswith("%%%mzn-stat-end\n"))

    def test_time_limit_in_search(self):
        result = with_enough_time(lambda limit: search(endless_proof(), f"-s -v -t {limit}"),
                                  lambda result: "objective 30" in result.err and result.count("failures"))
        self.assert_best_so_far(result)
        self.assertGreater(result.count("nodes"), 30)

    def test_time_limit_while_reading(self):
        with start("-s -t 100") as process:
            result = finish(process)
        self.assertEqual((result.code, result.unknown, result.count("solutions")), (0, True, 0))

    def test_time_limit_in_propagation(self):
        model = variables("0..2000000000", "xy") + variables("0..1", "k") + """
            constraint int_lin_le([1,-1,1],[x,y,k],-1); constraint int_lin_le([-1,1,1],[x,y,k],-1);
            solve satisfy;"""
        self.assertTrue(search(model, "-time 100").unknown)

    def test_time_limit_leaves_whole_solutions(self):
        result = search(pigeons(12, 12), "-a -p 2 -t 300")
        self.assertTrue(result.unknown or result.out.endswith("----------\n"))
        self.assertTrue(all(len(solution) == 12 for solution in result.solutions))

    def test_time_limit_through_minizinc(self):
        model = """array[1..30] of var 1..30: p; var 1..30: holes;
            constraint forall(i, j in 1..30 where i < j)(p[i] != p[j]) /\\ forall(x in p)(x <= holes);
            solve :: int_search(p, input_order, indomain_min) minimize holes;"""
        result = with_enough_time(
            lambda limit: minizinc(model, f"--verbose-solving --solver-time-limit {limit}"),
            reached_limit_after("objective 30"))
        self.assertEqual((result.values("holes"), result.complete), ([30], False))

    def test_signals(self):
        for number, flags in [(signal.SIGINT, ""), (signal.SIGTERM, ""), (signal.SIGHUP, ""),
                              (signal.SIGXCPU, ""), (signal.SIGUSR1, ""),
                              (signal.SIGTERM, "-p 2 -f --search gecode")]:
            with self.subTest((number, flags)), start("-s -v " + flags, endless_proof(),
                                                      preexec_fn=on_hangup(signal.SIG_DFL)) as process:
                next(line for line in process.stderr if "objective 30" in line)
                process.send_signal(number)
                self.assert_best_so_far(finish(process))

    def test_nohup_is_respected(self):
        with start("-s -v", endless_proof(), preexec_fn=on_hangup(signal.SIG_IGN)) as process:
            next(line for line in process.stderr if "objective 30" in line)
            process.send_signal(signal.SIGHUP)
            next(line for line in process.stderr if " nodes" in line)
            process.send_signal(signal.SIGTERM)
            self.assert_best_so_far(finish(process))

    def test_a_run_saves_its_checkpoint_and_ends_when_its_reader_goes(self):
        for make_ends in [os.pipe, lambda: [end.detach() for end in socket.socketpair()]]:
            read_end, write_end = make_ends()
            with tempfile.TemporaryDirectory() as folder:
                with start(f"-v --checkpoint {folder}/kept", endless_proof(), write_end) as process:
                    os.close(write_end)
                    next(line for line in process.stderr if "objective 30" in line)
                    os.close(read_end)
                    result = finish(process)
                self.assertEqual(result.code, 1)
                self.assertIn("cannot write the output: its reader has gone", result.err)
                self.assertEqual(solve(endless_proof(), f"--resume {folder}/kept -n 1").values("holes"), [30])

    def test_the_solver_ends_when_minizinc_dies(self):
        for number in [signal.SIGKILL, signal.SIGHUP]:
            with self.subTest(number), tempfile.TemporaryDirectory() as folder:
                Path(folder, "shop.mzn").write_text(JOB_SHOP)
                command = ["minizinc", "--solver", CONFIG, "--verbose-solving",
                           "--checkpoint", f"{folder}/kept", Path(folder, "shop.mzn")]
                # The solver inherits one end of this pipe, so the other end shows when it has gone.
                watched, inherited = os.pipe()
                with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
                                      pass_fds=[inherited], env=os.environ | {"TMPDIR": folder},
                                      preexec_fn=on_hangup(signal.SIG_DFL)) as process:
                    os.close(inherited)
                    next(line for line in process.stderr if "solution 1, objective" in line)
                    process.send_signal(number)
                self.assertEqual(select.select([watched], [], [], PATIENCE)[0], [watched])
                os.close(watched)
                self.assertIn("\nsolution\n", Path(folder, "kept").read_text())

    def test_a_detached_run_outlives_its_shell(self):
        # The second one's standard output is a pipe that nobody reads.
        for output in ["> out", "-o out"]:
            with self.subTest(output), tempfile.TemporaryDirectory() as folder:
                Path(folder, "model.fzn").write_text(endless_proof())
                command = f"nohup {shlex.quote(EXECUTABLE)} -s -v model.fzn {output} & echo $!"
                with subprocess.Popen(command, shell=True, cwd=folder, stdout=subprocess.PIPE,
                                      stderr=subprocess.PIPE, text=True) as shell:
                    solver = int(shell.stdout.readline())
                    shell.stdout.close()
                    shell.wait()
                    self.assertTrue(any(" nodes" in line for line in shell.stderr))
                    os.kill(solver, signal.SIGTERM)
                    shell.stderr.read()
                self.assert_best_so_far(Result(0, Path(folder, "out").read_text(), ""))

    def test_minizinc_gets_the_best_solution_when_it_is_interrupted(self):
        for number in [signal.SIGINT, signal.SIGTERM]:
            with self.subTest(number), tempfile.TemporaryDirectory() as folder:
                Path(folder, "shop.mzn").write_text(JOB_SHOP)
                command = ["minizinc", "--solver", CONFIG, "--verbose-solving", Path(folder, "shop.mzn")]
                with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                                      text=True) as process:
                    seen = next(line for line in process.stderr if "solution 2, objective" in line)
                    process.send_signal(number)
                    result = Result(0, *process.communicate(timeout=PATIENCE))
                objective = seen.split("objective ")[1].split(",")[0]
                self.assertLessEqual(result.values("total")[-1], int(objective))

    def test_minizinc_gets_a_learned_solution_at_its_time_limit(self):
        model = JOB_SHOP.replace("n = 30", "n = 15")
        result = with_enough_time(lambda limit: minizinc(model, f"-s --verbose-solving -t {limit}"),
                                  reached_limit_after("search: learning", "solution 1, "), first=800)
        self.assertEqual((result.stats["search"], result.complete), ('"learning"', False))
        self.assertEqual(result.values("total"), [result.count("objective")])

    def test_a_large_set_is_printed_as_ranges(self):
        result = solve(variables("set of 1..200000000", "s") +
                       "constraint set_diff(1..200000000,{5},s); solve satisfy;")
        self.assertEqual(result.solutions, [{"s": "1..4 union 6..200000000"}])
        gaps = "{10 * i | i in 1..3000}"
        result = minizinc(f"""var set of 1..40000: s; var set of 1..40000: t;
            constraint t = {gaps} /\\ s union t = 1..40000 /\\ s intersect t = {{}};
            output [show(fix(s) = (1..40000) diff {gaps})];""")
        self.assertEqual(result.texts, ["true"])

    def test_a_time_limit_holds_though_nobody_reads_the_output(self):
        read_end, write_end = os.pipe()
        fill_pipe(write_end)
        with start("-a -t 100", MANY, write_end) as process:
            result = finish(process)
        os.close(read_end)
        os.close(write_end)
        self.assertEqual(result.code, 1)
        self.assertIn("nobody is reading", result.err)

    def test_a_signal_holds_though_nobody_reads_the_output(self):
        # With -s, something is left to print whenever the signal comes.
        with start("-a -s", MANY) as process:
            select.select([process.stdout], [], [])
            fill_pipe(process.stdout.fileno())
            process.send_signal(signal.SIGTERM)
            result = finish(process)
        self.assertEqual(result.code, 1)
        self.assertIn("nobody is reading", result.err)
        self.assertTrue(result.out.rstrip("\0").endswith("----------\n"))

    def test_the_solution_is_printed_though_nobody_reads_the_diagnostics(self):
        read_end, write_end = os.pipe()
        fill_pipe(write_end)

        def attempt(flags, model):
            done = subprocess.run([EXECUTABLE, *flags.split(), "-"], input=model, text=True,
                                  stdout=subprocess.PIPE, stderr=write_end, timeout=PATIENCE)
            self.assertEqual(done.returncode, 0)
            return Result(0, done.stdout, "")

        cut_short = variables("int", "x") + "constraint int_le(x,5000000000); solve maximize x;"
        result = with_enough_time(lambda limit: attempt(f"-t {limit} --search gecode", cut_short),
                                  lambda result: result.values("x") == [2147483646], first=1000)
        self.assertEqual(result.out, "x = 2147483646;\n----------\n")
        # The first line of the log holds this run up before its search.
        self.assertEqual(attempt("-v -t 100", MANY).out, "=====UNKNOWN=====\n")
        os.close(read_end)
        os.close(write_end)

    def test_a_slow_reader_gets_whole_solutions(self):
        model = (variables("1..100000000", "x") +
                 "array [1..30000] of var int: a :: output_array([1..30000]) = " +
                 listed(["x"] * 30000) + ";\nsolve satisfy;")
        # The solver gives up on a reader that takes nothing for a second. If a busy machine has made this
        # reader nearly that slow, the run shows nothing, and is repeated.
        longest_pause = 1
        while longest_pause > 0.5:
            with start("-a", model) as process:
                select.select([process.stdout], [], [])
                times = [time.monotonic()]
                taken = os.read(process.stdout.fileno(), 100)
                process.send_signal(signal.SIGTERM)
                for _ in range(15):
                    time.sleep(0.1)
                    taken += os.read(process.stdout.fileno(), 100)
                    times.append(time.monotonic())
                out = taken.decode() + process.stdout.read()
                times.append(time.monotonic())
                code = finish(process).code
            longest_pause = max(later - earlier for earlier, later in itertools.pairwise(times))
        self.assertEqual(code, 0)
        self.assertTrue(out.endswith("]);\n----------\n"))

    def test_full_disk(self):
        with open("/dev/full", "w") as full, start("", pigeons(2, 2), full) as process:
            result = finish(process)
        self.assertEqual(result.code, 1)
        self.assertIn("cannot write", result.err)

    def test_closed_pipe(self):
        read_end, write_end = os.pipe()
        os.close(read_end)
        with start("-a", pigeons(12, 12), write_end) as process:
            os.close(write_end)
            result = finish(process)
        self.assertEqual(result.code, 1)
        self.assertIn("cannot write", result.err)

    @unittest.skipIf(SANITIZED, "a sanitizer reserves more memory than the limit")
    def test_out_of_memory_keeps_the_best_solution(self):
        # With gain = 0 all else is fixed. With gain = 1 the search dives, and keeps a clone at every step.
        names = [f"x{i}" for i in range(20000)]
        model = (variables("0..1", ["gain"]) + "".join(f"var 0..1: {name};\n" for name in names) +
                 f"constraint int_lin_le({listed([1] * 20000 + [-20000])},{listed(names + ['gain'])},0);\n"
                 f"solve :: int_search({listed(['gain'] + names)},input_order,indomain_min) maximize gain;")
        for threads in [1, 2]:
            result = search(model,
                            f"-c-d 1 -p {threads}",
                            code=1,
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA,
                                                                  (200 << 20, 200 << 20)))
            self.assertEqual((result.values("gain"), result.err), ([0], "Error: out of memory\n"))
