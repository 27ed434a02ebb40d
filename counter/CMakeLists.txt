quadrat_layer(
  SOURCES approximate_counter.cpp counting_plan.cpp
    exact/branching_order.cpp exact/component_cache.cpp exact/component_stack.cpp
    exact/elimination_order.cpp exact/exact_counter.cpp exact/exact_engine.cpp
    exact/part_search.cpp exact/trail.cpp exact/trail_learning.cpp exact/tree_decomposition.cpp
  USES quadrat_hashing)
