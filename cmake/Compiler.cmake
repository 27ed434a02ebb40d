# Says at once if the compiler is too old, which would otherwise show as pages of errors.
include(CheckCXXSourceCompiles)

check_cxx_source_compiles([[
  #include <algorithm>
  #include <charconv>
  #include <ranges>
  #include <thread>
  int main(int count, char** words) {
    double number = 0;
    std::from_chars(words[0], words[0] + count, number);
    return std::stop_source().stop_requested() + std::ranges::min(std::views::reverse(std::views::iota(0, count)));
  }]] QUADRAT_HAS_CXX20)
if(NOT QUADRAT_HAS_CXX20)
  unset(QUADRAT_HAS_CXX20 CACHE)
  message(FATAL_ERROR "${CMAKE_CXX_COMPILER} (${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}) "
    "lacks parts of C++20. Quadrat needs GCC 11 or Clang 16, or a later one. Name it in the "
    "environment variables CXX and CC, and build in a new folder.")
endif()
