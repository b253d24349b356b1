// One formula set of a crystal file, as a material. docs/crystals.md describes the format.
#pragma once

#include "materials/document.hpp"

namespace triwave::materials {

/// Where a definition came from.
struct Origin {
    std::string file{};
    std::string name{};  ///< For a definition that gives none.
    bool built_in = false;
};

/// The names of a set, which is all that a search or a list needs.
class Heading {
public:
    Heading(Node set, Origin origin);
    /// Of a file that cannot be read.
    Heading(Origin origin, std::string reason);

    /// Its views live until this object is moved or changed.
    [[nodiscard]] plugin::MaterialInfo info() const;
    void set_aside(std::string reason) { fault_ = std::move(reason); }

    /// Reads the rest, and checks the formulas unless they are built in. Throws plugin::BadInput.
    [[nodiscard]] plugin::Material* open() const;

private:
    Node set_;
    Origin origin_;
    std::vector<plugin::Text> aliases_;
    std::string fault_;
};

}  // namespace triwave::materials
