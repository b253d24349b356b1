// The words of a command line, checked against what a command accepts.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace triwave::cli {

struct Flag {
    std::string name;     ///< Without the dashes.
    std::string value{};  ///< What help calls its value, such as "DIR". Empty if it takes none.
    std::string help{};
    char letter = '\0';
    bool repeats = false;
};

struct Syntax {
    /// As help shows them, in order. Those in brackets, such as "[EXAMPLE]", may be left out.
    std::vector<std::string> operands{};
    std::vector<Flag> flags{};
};

/// The list of flags for --help.
std::string describe_flags(const std::vector<Flag>& flags);

class Arguments {
public:
    /// Throws InputError. With --help, operands may be missing.
    Arguments(const Syntax& syntax, const std::vector<std::string>& words);

    [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
    [[nodiscard]] bool has(const std::string& flag) const { return given_.contains(flag); }
    [[nodiscard]] std::vector<std::string> values(const std::string& flag) const;
    [[nodiscard]] std::string value(const std::string& flag,
                                    const std::string& otherwise = "") const;
    /// Throws InputError unless it is a whole number from 1 to `most`.
    [[nodiscard]] std::uint64_t count(const std::string& flag, std::uint64_t most,
                                      std::uint64_t otherwise) const;

private:
    std::vector<std::string> operands_;
    std::map<std::string, std::vector<std::string>> given_;
};

}  // namespace triwave::cli
