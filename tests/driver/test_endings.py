"""Time limits, signals, failed writes and lack of memory."""
import os
import resource
import signal
import subprocess
import unittest

from solver import (EXECUTABLE, PATIENCE, SANITIZED, Result, endless_proof, listed, minizinc, pigeons, search,
                    variables)


def start(flags, model=None, stdout=subprocess.PIPE):
    process = subprocess.Popen([EXECUTABLE, *flags.split(), "-"], stdin=subprocess.PIPE, stdout=stdout,
                               stderr=subprocess.PIPE, text=True)
    if model is not None:
        process.stdin.write(model)
        process.stdin.close()
    return process


def finish(process):
    try:
        code = process.wait(PATIENCE)
    finally:
        process.kill()
    return Result(code, process.stdout.read() if process.stdout else "", process.stderr.read())


class Endings(unittest.TestCase):
    def assert_best_so_far(self, result):
        self.assertEqual((result.code, result.values("holes"), result.complete), (0, [30], False))
        self.assertEqual(result.count("objective"), 30)
        self.assertLess(result.count("objectiveBound"), 30)
        self.assertTrue(result.out.endswith("%%%mzn-stat-end\n"))

    def test_time_limit_in_search(self):
        result = search(endless_proof(), "-s -t 1500")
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
        result = minizinc("""array[1..30] of var 1..30: p; var 1..30: holes;
            constraint forall(i, j in 1..30 where i < j)(p[i] != p[j]) /\\ forall(x in p)(x <= holes);
            solve :: int_search(p, input_order, indomain_min) minimize holes;""", "--solver-time-limit 1500")
        self.assertEqual((result.values("holes"), result.complete), ([30], False))

    def test_signals(self):
        for number, flags in [(signal.SIGINT, ""), (signal.SIGTERM, ""),
                              (signal.SIGTERM, "-p 2 -f --search gecode")]:
            with self.subTest((number, flags)), start("-s -v " + flags, endless_proof()) as process:
                next(line for line in process.stderr if "objective 30" in line)
                process.send_signal(number)
                self.assert_best_so_far(finish(process))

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
