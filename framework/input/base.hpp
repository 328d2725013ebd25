// <pipeline base="NAME">: an installed list of stages, which the children only amend.
#pragma once

#include <filesystem>

#include "input/document.hpp"

namespace vfsi::kernel {

/// Rewrites the pipeline as the full list that it stands for, from NAME.xml in `folder`. Throws InputError.
/// A base in the subfolder format-N serves the files of that format.
void expand_base(const Document& document, const std::filesystem::path& folder, int format);

}  // namespace vfsi::kernel
