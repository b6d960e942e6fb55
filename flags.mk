# How the C++ is compiled, in the extension and in the tests and benchmarks alike. Contraction into
# fused multiply-adds is off so that costs do not depend on the processor.
ROADKNN_CXXFLAGS := -std=c++20 -Wall -Wextra -Wshadow -ffp-contract=off
ROADKNN_OPTIMIZE := -O2 -ftree-vectorize -fno-trapping-math -fno-math-errno
