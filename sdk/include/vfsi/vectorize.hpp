// Put VFSI_INDEPENDENT before a loop whose turns share no memory that any of them writes. The compiler may then
// vectorise it. Unlike `omp simd`, this leaves small structs such as Vec2 in registers.
#pragma once

#if defined(__clang__)
#define VFSI_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define VFSI_INDEPENDENT _Pragma("GCC ivdep")
#endif
