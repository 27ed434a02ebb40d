#pragma once

/// The shared library hides every name that lacks this.
#define QUADRAT_EXPORT __attribute__((visibility("default")))
