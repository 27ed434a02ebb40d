find_package(cryptominisat5 5.11 REQUIRED CONFIG)

quadrat_layer(SOURCES interruption.cpp solver.cpp temporary_constraints.cpp USES quadrat_core)
target_link_libraries(quadrat_solver PRIVATE cryptominisat5)

# The conventions of find_fast_backw differ between releases, and a wrong one gives a wrong
# support rather than an error. Use it only with the release that the tests have passed on.
if(cryptominisat5_VERSION VERSION_EQUAL 5.11.4)
  target_compile_definitions(quadrat_solver PRIVATE QUADRAT_TRUSTS_FAST_BACKW)
else()
  message(STATUS "CryptoMiniSat ${cryptominisat5_VERSION}: Padoa's test will use SimpleSearch")
endif()
