// What must hold for any constitutive law, tried at a few moderate strains.
#pragma once

#include <string>
#include <vector>
#include <vfsi/body.hpp>

namespace vfsi::command {

struct Trial {
  std::string name;
  std::string fault;  // empty if it passed
};

std::vector<Trial> try_out(const Material& material);

}  // namespace vfsi::command
