"""Half-reified conjunctions, whose parts share a guard where nothing else can tell."""
import itertools
import random
import unittest

from solver import listed, solve, variables

HIDDEN = ":: var_is_introduced :: is_defined_var"
GUARDS = "pqrstu"


def random_constraints(rng):
    """Pairs of FlatZinc and its meaning. A guard may be a part twice, or guard a conjunction."""
    def inequality(guard):
        sign, most = rng.choice([1, -1]), rng.randint(-2, 1)
        return (f"utvpi_le_imp({sign},x,{-sign},y,{most},{guard})",
                lambda v: not v[guard] or sign * (v["x"] - v["y"]) <= most)

    def conjunction(guard):
        parts = rng.choices(GUARDS, k=rng.randint(0, 3))
        return (f"{rng.choice(['array_bool_and_imp', 'utvpi_all_if'])}({listed(parts)},{guard})",
                lambda v: not v[guard] or all(v[part] for part in parts))

    constraints = [rng.choices([inequality, conjunction], [4, 1])[0](guard) for guard in GUARDS]
    constraints += [conjunction(guard) for guard in ["a", rng.choice(["b", "true", "false"])]]
    rng.shuffle(constraints)
    return constraints


def brute_force(constraints, shown):
    names = ["x", "y", "a", "b", *GUARDS]
    found = set()
    for row in itertools.product(range(3), range(3), *[[False, True]] * (len(names) - 2)):
        values = dict(zip(names, row), true=True, false=False)
        if all(holds(values) for _, holds in constraints):
            found.add(tuple(str(values[name]).lower() for name in shown))
    return found


class Conjunctions(unittest.TestCase):
    def test_random_models_agree_with_brute_force(self):
        for seed in range(60):
            rng = random.Random(seed)
            constraints = random_constraints(rng)
            printed = rng.choice(GUARDS)
            model = variables("0..2", "xy") + variables("bool", "ab")
            model += "".join(f"var bool: {name} {HIDDEN} {':: output_var' * (name == printed)};"
                             for name in GUARDS)
            model += "".join(f"constraint {text};" for text, _ in constraints) + "solve satisfy;"
            shown = ["x", "y", "a", "b", printed]
            expected = brute_force(constraints, shown)
            for search in ["gecode", "learning"]:
                with self.subTest(seed=seed, search=search):
                    solutions = solve(model, f"-a --search {search}").solutions
                    self.assertCountEqual([tuple(map(each.get, shown)) for each in solutions], expected)
