quadrat_layer(
  SOURCES dimacs_reader.cpp dimacs_writer.cpp random.cpp text_file.cpp weight_lines.cpp
  USES Boost::headers fmt::fmt PkgConfig::GMP Threads::Threads)
