"""Small random UTVPI systems, and their solutions by enumeration."""
import itertools


def holds(constraint, values):
    relation, a, x, b, y, d = constraint
    total = a * values[x] + b * values[y]
    return total == d if relation == "eq" else total <= d


def solutions(domains, constraints):
    points = itertools.product(*(range(low, high + 1) for low, high in domains))
    return [point for point in points if all(holds(constraint, point) for constraint in constraints)]


def random_system(random, most_constraints):
    count = random.randint(2, 4)
    domains = [(low, low + random.randint(0, 6)) for low in (random.randint(-4, 0) for _ in range(count))]
    constraints = []
    for _ in range(random.randint(0, most_constraints)):
        scale = random.choice([1, 1, 1, 2])
        constraints.append((random.choice(["le", "le", "le", "eq"]),
                            scale * random.choice([-1, 1]), random.randrange(count),
                            scale * random.choice([-1, -1, 0, 1, 1]), random.randrange(count),
                            random.randint(-2, 3)))
    return domains, constraints


def shifted(domains, constraints, origins):
    """The same system, with each variable counted from its origin."""
    return ([(low + origin, high + origin) for (low, high), origin in zip(domains, origins)],
            [(relation, a, x, b, y, d + a * origins[x] + b * origins[y])
             for relation, a, x, b, y, d in constraints])


def far_origins(random, domains):
    """So that even a doubled sum of two fits 62 bits."""
    return [random.randint(-2 ** 60 + 9, 2 ** 60 - 9) for _ in domains]


def flatzinc(domains, constraints, goal="satisfy"):
    lines = [f"var {low}..{high}: x{i} :: output_var;" for i, (low, high) in enumerate(domains)]
    lines += [f'constraint int_lin_{relation}([{a},{b}],[x{x},x{y}],{d}) :: mzn_constraint_name("c{i}");'
              for i, (relation, a, x, b, y, d) in enumerate(constraints)]
    return "\n".join(lines) + f"\nsolve {goal};\n"
