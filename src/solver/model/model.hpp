// What the user stated. FlatZinc rows and utvpi::solver fill it, and encodings/model_encoding.hpp turns it
// into a Problem in which its variables keep their numbers.
#pragma once

#include <optional>
#include <stdexcept>

#include "solver/model/bounds.hpp"
#include "solver/model/kind.hpp"
#include "solver/model/search_annotation.hpp"

namespace utvpi::detail::solver {

/// Constraints are numbered in the order in which they were added. model/kind.hpp says what one can be.
class Model : public Bounds<Model> {
 public:
  static constexpr std::uint32_t kNoConstraint = UINT32_MAX;

  Model() { bounds.add_variable(0, 0); }

  [[nodiscard]] std::size_t variable_count() const { return bounds.node_count() / 2; }
  [[nodiscard]] Weight upper(Node node) const { return bounds.upper(node); }
  /// Narrows a domain so that the literal holds.
  void restrict(Literal literal) {
    infeasible = infeasible || holds(!literal);
    if (!infeasible) bounds.assume(literal);
  }

  template <class Kind>
  void add(const Kind& constraint, Control control = kAlways);
  /// The constraint that was added last gives the variable its value.
  void define_by_last(std::uint32_t variable) { entries_.back().defined = variable; }
  /// Later constraints move down.
  void erase(const std::vector<bool>& is_erased);

  [[nodiscard]] std::uint32_t constraint_count() const { return static_cast<std::uint32_t>(entries_.size()); }
  /// By variable, the first constraint that defines it, or kNoConstraint. Definitions may form cycles.
  [[nodiscard]] std::vector<std::uint32_t> definitions() const;

  /// Whether the values meet the constraint, with its control.
  [[nodiscard]] bool is_met(std::uint32_t constraint, const Assignment& values) const;
  [[nodiscard]] bool is_within_domains(const Assignment& values) const;
  /// Those of its control too. They may repeat.
  [[nodiscard]] std::vector<std::uint32_t> variables_of(std::uint32_t constraint) const;
  [[nodiscard]] Control control_of(std::uint32_t constraint) const { return record(constraint).control; }
  [[nodiscard]] EncodingStage stage_of(std::uint32_t constraint) const {
    return Unpacker{&packed_.bytes[entries_[constraint].position]}.get<EncodingStage>();
  }
  /// Under the given control, in place of its own.
  void encode(std::uint32_t constraint, Encoder& encoder, Control control) const {
    entries_[constraint].operations->encode(record(constraint), encoder, control);
  }
  /// Calls `visit` with the constraint, if it is of that kind.
  template <class Kind, class Visit>
  void visit_if(std::uint32_t constraint, Visit visit) const {
    if (entries_[constraint].operations == &kOperations<Kind>) visit(load<Kind>(record(constraint)));
  }

  Box bounds;
  std::vector<std::pair<Node, Interval>> holes;  // values that a node does not take
  bool infeasible = false;                       // a domain is empty
  std::optional<Node> objective;                 // to be minimised
  std::vector<Decision> decisions;
  std::vector<SearchAnnotation> annotations;

 private:
  /// A constraint, as far as it can be read without knowing its kind.
  struct Record {
    Control control;
    const std::shared_ptr<const void>& object;  // null if it is packed
    Unpacker fields;
  };
  struct Operations {
    bool (*holds)(const Record&, const Assignment&);
    void (*append_variables)(const Record&, std::vector<std::uint32_t>&);
    void (*encode)(const Record&, Encoder&, Control);
  };
  struct Entry {
    const Operations* operations;
    std::uint32_t position;     // in `packed_`
    std::uint32_t defined = 0;  // a variable, unless it is the constant
  };

  template <class Kind>
  static constexpr bool kIsPacked = requires {
    &Kind::unpack;
  };

  template <class Kind>
  static const Kind& load(Record record) {
    if constexpr (kIsPacked<Kind>) {
      // It lasts until the thread's next call, and spares a check of a million constraints as many
      // allocations.
      thread_local Kind unpacked;
      unpacked.unpack(record.fields);
      return unpacked;
    } else {
      return *static_cast<const Kind*>(record.object.get());
    }
  }

  template <class Kind>
  static void encode_as(const Record& record, Encoder& encoder, Control control) {
    const auto& constraint = load<Kind>(record);
    if constexpr (requires { constraint.encode(encoder, control); }) {
      return constraint.encode(encoder, control);
    } else if constexpr (requires { constraint.encode(encoder, kTrue); }) {
      if (control.if_false == kFalse) return constraint.encode(encoder, control.if_true);
    } else {
      if (control == kAlways) return constraint.encode(encoder);
    }
    throw std::logic_error("internal error: a constraint has a control that its kind cannot take");
  }

  template <class Kind>
  static constexpr Operations kOperations{
      [](const Record& record, const Assignment& values) { return load<Kind>(record).holds(values); },
      [](const Record& record, std::vector<std::uint32_t>& all) {
        append_variables(load<Kind>(record), all);
      },
      encode_as<Kind>};

  void add_entry(const Operations& operations, EncodingStage stage, Control control,
                 std::shared_ptr<const void> object);
  [[nodiscard]] Record record(std::uint32_t constraint) const;

  std::vector<Entry> entries_;
  Packer packed_;
  std::vector<std::shared_ptr<const void>> objects_{nullptr};
};

template <class Kind>
void Model::add(const Kind& constraint, Control control) {
  EncodingStage stage = EncodingStage::Other;
  if constexpr (requires { constraint.stage(control); }) stage = constraint.stage(control);
  if constexpr (kIsPacked<Kind>) {
    add_entry(kOperations<Kind>, stage, control, nullptr);
    constraint.pack(packed_);
  } else {
    add_entry(kOperations<Kind>, stage, control, std::make_shared<const Kind>(constraint));
  }
}

}  // namespace utvpi::detail::solver
