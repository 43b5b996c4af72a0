// Numbers are zigzag varints: seven bits to a byte, with the sign in the lowest bit. That is portable.
#include "cluster/message.hpp"

#include <stdexcept>

#include "solver/support/digest.hpp"

namespace utvpi::detail::cluster {
namespace {

constexpr unsigned kBits = 7;
constexpr unsigned kMore = 1U << kBits;

struct Writer {
  void number(std::int64_t value) {
    auto rest = static_cast<std::uint64_t>(value) << 1U ^ (value < 0 ? UINT64_MAX : 0);
    for (; rest >= kMore; rest >>= kBits) bytes += static_cast<char>(rest % kMore | kMore);
    bytes += static_cast<char>(rest);
  }
  void size(const auto& items) { number(std::ssize(items)); }
  bool has(const auto& optional) {
    number(optional.has_value());
    return optional.has_value();
  }

  std::string bytes;
};

struct Reader {
  template <class Number>
  void number(Number& value) {
    std::uint64_t all = 0;
    for (unsigned shift = 0, byte = kMore; byte >= kMore; shift += kBits) {
      require(!bytes.empty() && shift < 64);
      byte = static_cast<unsigned char>(bytes.front());
      bytes.remove_prefix(1);
      all |= std::uint64_t{byte % kMore} << shift;
    }
    value = static_cast<Number>(all >> 1U ^ (all % 2 == 1 ? UINT64_MAX : 0));
  }
  void size(auto& items) {
    std::size_t count = 0;
    number(count);
    require(count <= bytes.size());
    items.resize(count);
  }
  bool has(auto& optional) {
    bool is_there = false;
    number(is_there);
    if (is_there) optional.emplace();
    return is_there;
  }
  static void require(bool condition) {
    if (!condition) throw std::runtime_error("a message from another process is damaged");
  }

  std::string_view bytes;
};

void serialise_numbers(auto& archive, auto& numbers) {
  archive.size(numbers);
  for (auto& each : numbers) archive.number(each);
}

void serialise_literals(auto& archive, auto& literals) {
  archive.size(literals);
  for (auto& [node, value] : literals) {
    archive.number(node);
    archive.number(value);
  }
}

/// The layout of a message, for both the Writer and the Reader.
void serialise(auto& archive, auto& message) {
  // NOLINTBEGIN(bugprone-unchecked-optional-access): `has` checks
  if (archive.has(message.model)) serialise_numbers(archive, *message.model);
  auto& [solution, bound, clauses, splits, exhausted] = message.news;
  if (archive.has(solution)) serialise_numbers(archive, *solution);
  if (archive.has(bound)) archive.number(*bound);
  archive.size(clauses);
  for (auto& [literals, lbd] : clauses) {
    serialise_literals(archive, literals);
    archive.number(lbd);
  }
  if (archive.has(splits)) {
    archive.number(splits->version);
    serialise_literals(archive, splits->literals);
  }
  // NOLINTEND(bugprone-unchecked-optional-access)
  archive.number(exhausted);
  for (auto* each : {&message.fingerprint, &message.cost, &message.gatherings, &message.tally.decisions,
                     &message.tally.conflicts, &message.tally.bytes})
    archive.number(*each);
  serialise_numbers(archive, message.trouble);
  archive.number(message.is_broken);
  archive.number(message.is_last);
}

}  // namespace

std::string encode(const Message& message) {
  Writer writer;
  serialise(writer, message);
  return std::move(writer.bytes);
}

Message decode(std::string_view bytes) {
  Reader reader{bytes};
  Message message;
  serialise(reader, message);
  Reader::require(reader.bytes.empty());
  return message;
}

std::int64_t fingerprint_of(const solver::Problem& problem) {
  solver::Digest digest;
  const auto add = [&](solver::Literal literal) { digest.add({literal.node, literal.value}); };
  digest.add({problem.objective.value_or(solver::kZero), problem.time_unit, std::ssize(problem.constraints)});
  for (Node node = 0; node < problem.node_count(); ++node) digest.add({problem.upper(node)});
  for (const solver::Literals& clause : problem.clauses) {
    for (const solver::Literal literal : clause) add(literal);
    digest.add({std::ssize(clause)});
  }
  for (const auto& [guard, edge] : problem.edges) {
    add(guard);
    digest.add({edge.p, edge.q, edge.d});
  }
  for (const auto& [variable, domain] : problem.domains) {
    for (const auto& [value, literal] : domain.literals) digest.add({variable, value, literal.node});
  }
  return static_cast<std::int64_t>(digest.value() | 1U);
}

}  // namespace utvpi::detail::cluster
