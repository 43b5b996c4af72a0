#include "solver/model/model.hpp"

namespace utvpi::detail::solver {

void Model::add_entry(const Operations& operations, EncodingStage stage, Control control,
                      std::shared_ptr<const void> object) {
  if (packed_.bytes.size() > UINT32_MAX) throw std::length_error("the constraints take more than 4 GB");
  entries_.push_back({&operations, static_cast<std::uint32_t>(packed_.bytes.size())});
  packed_.put(static_cast<Wide>(stage));
  packed_.put(control.if_true);
  packed_.put(control.if_false);
  packed_.put(object ? objects_.size() : 0);
  if (object) objects_.push_back(std::move(object));
}

Model::Record Model::record(std::uint32_t constraint) const {
  Unpacker fields{&packed_.bytes[entries_[constraint].position]};
  fields.get<EncodingStage>();
  return Record{{fields.get_literal(), fields.get_literal()}, objects_[fields.get<std::size_t>()], fields};
}

// The few packed bytes of an erased constraint stay behind.
void Model::erase(const std::vector<bool>& is_erased) {
  std::size_t kept = 0;
  for (std::uint32_t constraint = 0; constraint < entries_.size(); ++constraint) {
    if (is_erased[constraint]) {
      objects_[&record(constraint).object - objects_.data()].reset();
    } else {
      entries_[kept++] = entries_[constraint];
    }
  }
  entries_.resize(kept);
}

std::vector<std::uint32_t> Model::definitions() const {
  std::vector<std::uint32_t> all(variable_count(), kNoConstraint);
  for (std::uint32_t constraint = constraint_count(); constraint-- > 0;) {
    if (entries_[constraint].defined != 0) all[entries_[constraint].defined] = constraint;
  }
  return all;
}

bool Model::is_met(std::uint32_t constraint, const Assignment& values) const {
  const Record own = record(constraint);
  const bool must_hold = satisfies(values, own.control.if_true);
  const bool must_fail = satisfies(values, own.control.if_false);
  if (!must_hold && !must_fail) return true;
  return entries_[constraint].operations->holds(own, values) ? !must_fail : !must_hold;
}

bool Model::is_within_domains(const Assignment& values) const {
  for (Node node = 0; node < bounds.node_count(); ++node) {
    if (value_of(values, node) > upper(node)) return false;
  }
  for (const auto& [node, hole] : holes) {
    if (hole.min <= value_of(values, node) && value_of(values, node) <= hole.max) return false;
  }
  return !infeasible;
}

std::vector<std::uint32_t> Model::variables_of(std::uint32_t constraint) const {
  const Record own = record(constraint);
  std::vector<std::uint32_t> all;
  append_variables(own.control, all);
  entries_[constraint].operations->append_variables(own, all);
  return all;
}

}  // namespace utvpi::detail::solver
