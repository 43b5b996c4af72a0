"""Cuts FlatZinc into parts that share no variable, so that many small models can be flattened as one."""
import functools
import re
from collections import defaultdict


def names_in(text):
    return re.findall(r"\w+", text)


@functools.lru_cache(4)
def read(flatzinc):
    """The items but for constants, the names of the variables, and the constants by name."""
    items, variables, constants = [], set(), {}
    for item in flatzinc.splitlines():
        if item.startswith("constraint"):
            items.append(item)
        elif re.match(r"(array \S+ of )?var", item):
            items.append(item)
            variables.add(re.search(r": (\w+)", item)[1])
        elif item and not item.startswith(("predicate", "solve", "%")):
            constants[re.search(r": (\w+)", item)[1]] = item
    return items, variables, constants


def independent_parts(flatzinc, ties=()):
    """Lists of items. The names within each of `ties` stay in one part too."""
    items, variables, _ = read(flatzinc)
    parent = {}

    def root(key):
        while parent.setdefault(key, key) != key:
            parent[key] = parent[parent[key]]
            key = parent[key]
        return key

    for first, *others in [*ties, *([item, *variables.intersection(names_in(item))] for item in items)]:
        for name in others:
            parent[root(name)] = root(first)
    parts = defaultdict(list)
    for item in items:
        parts[root(item)].append(item)
    return list(parts.values())


def as_model(items, flatzinc):
    """Adds the constants of `flatzinc` that the items use, and a goal."""
    constants = read(flatzinc)[2]
    used = [constants[name] for name in constants.keys() & set(names_in(" ".join(items)))]
    return "\n".join(used + items) + "\nsolve satisfy;\n"
