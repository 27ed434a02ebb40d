#pragma once

// Values to bytes and back. All ranks run the same program, so plain data travels as it is.

#include <cereal/archives/binary.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/variant.hpp>
#include <cereal/types/vector.hpp>
#include <iterator>
#include <sstream>
#include <type_traits>
#include <utility>

#include "core/bits.hpp"
#include "core/cnf.hpp"
#include "core/flat_array.hpp"
#include "core/table.hpp"
#include "core/weights.hpp"

namespace cereal {

inline void save(BinaryOutputArchive& write, const quadrat::internal::Bits& bits) {
  std::vector<std::uint64_t> words;
  boost::to_block_range(bits, std::back_inserter(words));
  write(words, bits.size());
}

inline void load(BinaryInputArchive& read, quadrat::internal::Bits& bits) {
  std::vector<std::uint64_t> words;
  std::size_t size = 0;
  read(words, size);
  bits.append(words.begin(), words.end());
  bits.resize(size);
}

inline void save(BinaryOutputArchive& write, const mpz_class& number) { write(number.get_str(16)); }

inline void load(BinaryInputArchive& read, mpz_class& number) {
  std::string digits;
  read(digits);
  number.set_str(digits, 16);
}

inline void save(BinaryOutputArchive& write, const mpq_class& number) {
  write(number.get_num(), number.get_den());
}

inline void load(BinaryInputArchive& read, mpq_class& number) {
  read(number.get_num(), number.get_den());
}

}  // namespace cereal

namespace quadrat::internal {

template <class Type>
concept Plain =
    std::is_class_v<Type> && std::is_trivially_copyable_v<Type> && std::is_aggregate_v<Type>;

template <class Archive, Plain Type>
void serialize(Archive& archive, Type& value) {
  archive(cereal::binary_data(&value, sizeof value));
}

void serialize(auto& archive, Lit& lit) { archive(cereal::binary_data(&lit, sizeof lit)); }

void serialize(auto& archive, GaussianInteger& number) { archive(number.real, number.imaginary); }

template <class Archive, class Number>
void serialize(Archive& archive, WeightPair<Number>& weight) {
  archive(weight.positive, weight.negative);
}

inline void save(cereal::BinaryOutputArchive& write,
                 const std::shared_ptr<const TableEntries>& entries) {
  write(*entries);
}

inline void load(cereal::BinaryInputArchive& read, std::shared_ptr<const TableEntries>& entries) {
  TableEntries own;
  read(own);
  entries = std::make_shared<const TableEntries>(std::move(own));
}

template <class Value>
void serialize(auto& archive, FlatArray<Value>& values) {
  std::size_t size = values.size();
  archive(size);
  if (size > values.size()) values.grow_by(size - values.size());
  if (size > 0) archive(cereal::binary_data(values.begin(), values.bytes()));
}

inline void save(cereal::BinaryOutputArchive& write, const ClauseList& clauses) {
  write(clauses.size());
  for (const Clause clause : clauses) {
    write(static_cast<std::uint32_t>(clause.size()),
          cereal::binary_data(clause.data(), clause.size_bytes()));
  }
}

inline void load(cereal::BinaryInputArchive& read, ClauseList& clauses) {
  ClauseId count = 0;
  read(count);
  for (std::vector<Lit> clause; clauses.size() < count; clauses.add(clause)) {
    std::uint32_t size = 0;
    read(size);
    clause.resize(size);
    read(cereal::binary_data(clause.data(), size * sizeof(Lit)));
  }
}

// The binding fails to compile when a member is added and not named here.
template <class Archive>
void serialize(Archive& archive, Cnf& cnf) {
  auto& [variable_count, clauses, encodes_xors] = cnf;
  archive(variable_count, clauses, encodes_xors);
}

template <class Value>
std::string encode(const Value& value) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive{stream}(value);
  return std::move(stream).str();
}

template <class Value>
Value decode(std::string bytes) {
  std::istringstream stream(std::move(bytes));
  Value value{};
  cereal::BinaryInputArchive{stream}(value);
  return value;
}

}  // namespace quadrat::internal
