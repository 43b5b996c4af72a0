"""Conflicts that need search, optima and assumptions, in the terms of the MiniZinc model."""
import functools
import itertools
import json
import re
import signal
import subprocess
import unittest
from random import Random

from compiler import WASM, compile_cleanly, compile_model, show
from solver import EXECUTABLE, ROOT, Result, minizinc, solve, variables

CRANE = (ROOT / "examples/minizinc/crane.mzn").read_text()
TIMES = range(5)


def explain(model, flags="--explain"):
    return explain_flatzinc(compile_cleanly(model, "--keep-paths").flatzinc, flags)


def explain_flatzinc(flatzinc, flags="--explain"):
    result = solve(flatzinc, flags + " --explain-format json")
    return json.loads(json.loads(result.stats["explanation"])) if "explanation" in result.stats else None


def names(citations):
    return [citation["names"][-1] for citation in citations]


def comments(result):
    return [line for line in result.out.splitlines() if line.startswith("% ")]


def random_rule(random):
    """Its MiniZinc, and its test with some slack. MiniZinc folds none into a domain or another rule."""
    a, b, c = random.sample(range(4), 3)
    d, e = random.randint(-2, 2), random.randint(1, 2)
    return random.choice([
        (f"x[{a}] + {d} <= x[{b}]", lambda x, slack=0: x[a] + d <= x[b] + slack),
        (f"x[{a}] + x[{c}] + {d} <= x[{b}]", lambda x, slack=0: x[a] + x[c] + d <= x[b] + slack),
        (f"x[{a}] = x[{b}] + {e} \\/ x[{b}] + x[{c}] <= 2", lambda x: x[a] == x[b] + e or x[b] + x[c] <= 2),
        (f"x[{a}] > {e} -> x[{b}] = x[{c}]", lambda x: x[a] <= e or x[b] == x[c]),
        (f"abs(x[{a}] - x[{b}]) + {d} <= x[{c}]", lambda x, slack=0: abs(x[a] - x[b]) + d <= x[c] + slack),
        (f"max(x[{a}], x[{b}]) + {d} <= x[{c}]", lambda x, slack=0: max(x[a], x[b]) + d <= x[c] + slack),
        (f"all_different([x[{a}], x[{b}], x[{c}]])", lambda x: len({x[a], x[b], x[c]}) == 3),
        (f"disjunctive([x[{a}], x[{b}], x[{c}]], [{e}, {e}, {e}])",
         lambda x: all(abs(p - q) >= e for p, q in itertools.combinations([x[a], x[b], x[c]], 2)))])


class Conflicts(unittest.TestCase):
    def test_the_crane_is_as_in_the_manual(self):
        result = minizinc(CRANE, "--explain --keep-paths")
        self.assertTrue(result.unsatisfiable)
        text = "\n".join(comments(result)).replace("model.mzn", "crane.mzn")
        self.assertIn("lift[1], lift[2] and lift[3] need 120, and the window has 100", text)
        self.assertNotIn("roof", text)
        self.assertIn(text, (ROOT / "docs/explain.md").read_text())

    def test_the_crane_on_a_long_horizon(self):
        found = explain(CRANE.replace("1440", "1000000000"))
        self.assertEqual(names(found["constraints"]),
                         ["the road is closed first", "it opens again after 100 minutes", "one crane"])
        self.assertEqual([(each["amount"], each["least"]) for each in found["relax"]], [(20, True)] * 2)

    def test_a_load_at_one_time(self):
        found = explain("""include "cumulative.mzn"; array[1..5] of var 0..50: s;
            constraint :: "together" forall(i in 2..3)(s[1] <= s[i] /\\ s[i] <= s[1] + 1);
            constraint :: "crew" cumulative(s, [5, 5, 5, 5, 5], [2, 2, 2, 1, 3], 5);""")
        self.assertEqual(names(found["constraints"]), ["together", "crew"])
        load, = (part["load"] for part in found["constraints"][1]["parts"])
        self.assertEqual((load["tasks"], load["demand"], load["capacity"]), (["s[1]", "s[2]", "s[3]"], 6, 5))

    def test_a_choice_between_conjunctions_is_one_constraint(self):
        model = """array[1..2, 1..3] of var 0..99: s;
            constraint :: "order" exists(i in 1..2)(forall(k in 1..3)(s[i, k] + 5 <= s[3 - i, k]));
            constraint :: "close" abs(s[1, 2] - s[2, 2]) <= 2;"""
        for flags in ["--keep-paths", ""]:
            with self.subTest(flags):
                found = explain_flatzinc(compile_cleanly(model, flags).flatzinc)
                self.assertEqual([each["names"] for each in found["constraints"]], [["order"], ["close"]])

    def test_a_value_that_two_items_share_stays_defined_without_the_first(self):
        for value in ["t[i + 1]", "t[i + 1] * t[i + 1]", "20 div (i - 3) + 30"]:
            found = explain(f"""array[1..3] of int: t = [3, 5, 9]; var 0..3: i; var 0..99: y; var 0..2: z;
                constraint :: "innocent" {value} != y;
                constraint :: "guilty" {value} + z <= i;""")
            with self.subTest(value):
                self.assertEqual((names(found["constraints"]), names(found["drop"])),
                                 (["guilty"], ["guilty"]))

    def test_random_conflicts_repairs_and_relaxations_against_brute_force(self):
        conflicts = relaxations = 0
        for seed in range(12 if WASM else 60):
            random = Random(seed)
            rules = dict(random_rule(random) for _ in range(9))
            tests = {f"c{i}": test for i, test in enumerate(rules.values())}
            found = explain('include "globals.mzn"; array[0..3] of var 0..4: x;\n' +
                            "".join(f'constraint :: "c{i}" {text};\n' for i, text in enumerate(rules)))

            def can_hold(chosen, *more):
                checks = [*(tests[name] for name in chosen), *more]
                return any(all(check(x) for check in checks) for x in itertools.product(TIMES, repeat=4))
            with self.subTest(seed=seed):
                self.assertEqual(found is None, can_hold(tests))
                if not found or found["kind"] == "cycle":
                    continue
                conflicts += 1
                conflict = set(names(found["constraints"]))
                self.assertFalse(can_hold(conflict))
                self.assertTrue(all(can_hold(conflict - {name}) for name in conflict))
                self.assertTrue(can_hold(set(tests) - set(names(found["drop"]))))
                for relaxation in (each for each in found.get("relax", []) if "names" in each["constraint"]):
                    relaxations += 1
                    name, amount = relaxation["constraint"]["names"][-1], relaxation["amount"]
                    self.assertTrue(can_hold(set(tests) - {name}, lambda x: tests[name](x, amount)))
                    self.assertFalse(can_hold(set(tests) - {name}, lambda x: tests[name](x, amount - 1)))
        self.assertGreater(min(conflicts, relaxations), 2 if WASM else 12)

    def test_advice_that_widens_a_domain_is_set_apart(self):
        # With x1 <= 3 the FlatZinc has a solution, since it lacks "idle". The model has none.
        model = """include "disjunctive.mzn"; var 0..3: x0; var 1..2: x1; var 1..2: x2; var 0..2: x3;
            constraint :: "idle" x1 > 2 -> x3 = x2;
            constraint :: "lag" x3 + 2 <= x2;
            constraint :: "tie" x0 > 1 -> x1 = x2;
            constraint :: "machine" disjunctive([x1, x2, x0], [2, 2, 2]);"""
        found = explain(model)
        self.assertEqual({each["constraint"].get("origin") for each in found["tentative"]["relax"]},
                         {"its domain"})
        self.assertNotIn("its domain", [each["constraint"].get("origin") for each in found.get("relax", [])])
        self.assertIn("brings other constraints into play:\n%   relax by", minizinc(model, "--explain").out)

    def test_sure_advice_holds_for_the_model_where_domains_make_rules_true(self):
        checked = tentative = 0
        for seed in range(20 if WASM else 80):
            random = Random(seed)
            domains = [range(random.randint(0, 1), random.randint(2, 3) + 1) for _ in range(4)]
            limited, limit = random.randrange(4), random.randint(1, 2)
            rules = dict([*(random_rule(random) for _ in range(4)),
                          (f"x[{limited}] <= {limit}", lambda x, slack=0: x[limited] <= limit + slack)])
            tests = {f"c{i}": test for i, test in enumerate(rules.values())}
            model = 'include "globals.mzn";\n' + "".join(
                [f"var {each[0]}..{each[-1]}: x{i};\n" for i, each in enumerate(domains)] +
                [f'constraint :: "c{i}" {text};\n' for i, text in enumerate(rules)])
            compiled = compile_model(re.sub(r"x\[(\d)\]", r"x\1", model), "--keep-paths" + " -g" * (seed % 2))
            if compiled.err:
                continue
            found = explain_flatzinc(compiled.flatzinc) or {}
            tentative += "tentative" in found
            changes = [{name: lambda x: True for name in names(found["drop"])}] if "drop" in found else []
            for each in found.get("relax", []):
                name, = names([each["constraint"]])
                changes.append({name: functools.partial(tests[name], slack=each["amount"])})
            for change in changes:
                checked += 1
                with self.subTest(seed=seed, change=list(change)):
                    self.assertTrue(any(all(test(x) for test in (tests | change).values())
                                        for x in itertools.product(*domains)))
        self.assertGreater(min(checked, tentative), 0 if WASM else 5)

    def test_a_limit_gives_the_smallest_conflict_so_far(self):
        # An odd ring is refuted at once, but it takes a solution to show that a constraint is needed.
        ring = [f"b{i}" for i in range(100_001)]
        unequal = "".join(f"constraint int_ne({a},{b});\n" for a, b in zip(ring, ring[1:] + ring[:1]))
        with subprocess.Popen([EXECUTABLE, "--explain", "-v", "-"], text=True, stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            process.stdin.write(variables("0..1", ring) + unequal + "solve satisfy;\n")
            process.stdin.close()
            next(line for line in process.stderr if "a conflict of" in line)
            process.send_signal(signal.SIGXCPU)
            result = Result(0, process.stdout.read(), "")
        self.assertEqual(process.returncode, 0)
        self.assertTrue(result.unsatisfiable)
        self.assertEqual(comments(result)[0],
                         "% No solution: these constraints conflict. The set may not be minimal.")

    def test_a_bound_keeps_its_name_with_g(self):
        model = CRANE.replace("closure + 100", "closure + 200") + """
            constraint :: "lunch" lift[4] <= 110;"""
        folded, kept = (minizinc(model, "--explain " + flag).out for flag in ("", "-g"))
        self.assertIn("relax by 10: lift[4] <= 110  its domain", folded)
        self.assertIn("With its -g", folded)
        self.assertIn('relax by 10: "lunch"', kept)

    def test_a_model_that_cannot_learn_says_so(self):
        result = solve("var 0.0..1.0: x :: output_var;\nvar 0.0..1.0: y;\nconstraint float_times(x,x,y);\n"
                       "constraint float_lin_le([1.0,-1.0],[x,y],-0.5);\nsolve satisfy;\n", "--explain")
        self.assertTrue(result.unsatisfiable)
        self.assertIn("The learning search cannot explain", result.out)


class Json(unittest.TestCase):
    NAME = 'a "b" \\ </script> é\n%%%mzn-stat: x=1\n=========='

    def test_names_stay_text_in_the_stream(self):
        model = CRANE.replace('"one crane"', json.dumps(self.NAME, ensure_ascii=False))
        result = minizinc(model, "--explain --explain-format json --json-stream")
        messages = [json.loads(line) for line in result.out.splitlines()]
        found, = (json.loads(each["statistics"]["explanation"]) for each in messages if "statistics" in each)
        self.assertEqual((found["kind"], found["minimal"], names(found["constraints"])[2]),
                         ("conflict", True, self.NAME))
        self.assertEqual([each["status"] for each in messages if "status" in each], ["UNSATISFIABLE"])

    def test_bytes_that_are_not_utf8_are_replaced(self):
        model = r'var 1..2: x; constraint int_lt(x, 1) :: mzn_constraint_name("café \"A\""); solve satisfy;'
        result = solve(model, "--explain-format json", encoding="latin-1")
        found = json.loads(json.loads(result.stats["explanation"].encode("latin-1")))
        self.assertEqual(found["constraints"][-1]["names"], ['caf\ufffd "A"'])

    def test_names_stay_comments_in_text(self):
        result = minizinc(CRANE.replace('"one crane"', json.dumps(self.NAME, ensure_ascii=False)),
                          "--explain")
        self.assertEqual([line for line in result.out.splitlines() if not line.startswith("% ")],
                         ["=====UNSATISFIABLE====="])


class Optima(unittest.TestCase):
    SHOP = """include "disjunctive.mzn"; array[1..3] of var 0..99: cut; array[1..3] of var 0..99: pack;
        var 0..99: finish;
        constraint :: "cut first" forall(i in 1..3)(cut[i] + 10 <= pack[i]);
        constraint :: "saw" disjunctive(cut, [10, 10, 10]);
        constraint :: "table" disjunctive(pack, [2, 2, 2]);
        constraint :: "all done" forall(i in 1..3)(pack[i] + 2 <= finish);
        solve minimize finish;"""

    def test_the_conflict_the_chain_and_the_bottleneck(self):
        found = explain(self.SHOP, "--explain-objective")
        self.assertEqual((found["kind"], names(found["constraints"])),
                         ("optimum", ["cut first", "saw", "all done"]))
        self.assertEqual([step["value"] for step in found["chain"]], [0, 10, 20, 30, 32])
        self.assertEqual(names(step["link"] for step in found["chain"][:-1]),
                         ["saw", "saw", "cut first", "all done"])
        self.assertEqual(names([found["bottleneck"]]), ["saw"])

    def test_setups_and_pauses_are_in_the_conflict_and_the_chain(self):
        model = """include "utvpi.mzn"; array[1..2] of var 0..99: paint; var 0..99: dry; var 0..99: finish;
            constraint :: "booth" utvpi_machine_with_setups(paint, [3, 3], [1, 2], [| 0, 2 | 4, 0 |]);
            constraint :: "painted" forall(i in 1..2)(paint[i] + 3 <= dry);
            constraint :: "lunch" utvpi_between_breaks(dry, 1, [50], [55]);
            constraint :: "night" utvpi_paused_by_breaks(dry, 6, finish, [10], [20]);"""
        found = explain(model + "solve minimize finish;", "--explain-objective")
        self.assertEqual(names(found["constraints"]), ["booth", "painted", "night"])
        self.assertEqual([step["value"] for step in found["chain"]], [0, 5, 8, 24])
        self.assertEqual(names(step["link"] for step in found["chain"][:-1]), ["booth", "painted", "night"])
        found = explain(model + 'constraint :: "due" finish <= paint[1] + 20 /\\ finish <= paint[2] + 20 /\\ '
                        "paint[1] + paint[2] <= 9;")
        self.assertEqual(names(found["constraints"]), ["booth", "painted", "night", "due"])

    def test_the_solution_is_printed_as_ever_and_explain_alone_adds_nothing(self):
        plain, explained = (minizinc(self.SHOP, flag) for flag in ("--explain", "--explain-objective"))
        self.assertEqual((explained.values("finish"), explained.complete, comments(plain)), ([32], True, []))
        self.assertIn("No objective better than 32", comments(explained)[0])

    def test_a_search_that_is_cut_short_explains_nothing(self):
        flatzinc = compile_cleanly(self.SHOP.replace("minimize", "maximize").replace("0..99: finish",
                                                                                     "0..999: finish"))
        result = solve(flatzinc.flatzinc, "--explain-objective -n 1 --search gecode")
        self.assertEqual((len(result.solutions), result.complete, comments(result)), (1, False, []))


class Assumptions(unittest.TestCase):
    FLAT = ("var 0..9: x :: output_var;\nvar bool: low;\nvar bool: odd;\nvar bool: high;\n"
            "constraint int_le_reif(x,3,low);\nconstraint set_in_reif(x,{1,3,5,7,9},odd);\n"
            "constraint int_le_reif(6,x,high);\n")

    def test_a_core_names_only_those_to_blame(self):
        for flags in ["", "-f", "--search gecode"]:
            result = solve(self.FLAT + "constraint fzn_assume([low,odd,high]);\nsolve satisfy;\n", flags)
            self.assertEqual((re.findall("%%%mzn-core: (.*)", result.out), result.unsatisfiable),
                             (["[low, high]"], True))

    def test_the_core_of_an_optimum_has_the_objective(self):
        result = solve(self.FLAT + "constraint fzn_assume([odd,high]);\nsolve minimize x;\n")
        self.assertEqual((result.values("x"), re.findall("%%%mzn-core: (.*)", result.out)),
                         ([7], ["[odd, high, x < 7]"]))
        result = solve(self.FLAT + "constraint fzn_assume([low]);\nsolve maximize x;\n")
        self.assertEqual(re.findall("%%%mzn-core: (.*)", result.out), ["[low, x > 3]"])

    def test_they_hold_in_solutions(self):
        result = solve(self.FLAT + "constraint fzn_assume([low,odd]);\nsolve satisfy;\n", "-a")
        self.assertEqual((sorted(result.values("x")), "mzn-core" in result.out), ([1, 3], False))

    @unittest.skipUnless(WASM, "assume came with MiniZinc 2.10")
    def test_minizinc_shows_the_core(self):
        compiled = compile_cleanly("""include "experimental/assume.mzn"; var 0..9: x; var 0..9: y;
            constraint assume([x < y, x + y = 9, y < x]);""")
        shown = show(compiled, solve(compiled.flatzinc).out).out
        self.assertEqual([part in shown.replace(" ", "") for part in ("x<y", "x+y", "y<x")],
                         [True, False, True])
