#include "drivers/pass_file.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <fstream>

#include "core/files.hpp"

namespace triwave {
namespace {

namespace fs = std::filesystem;
using Word = std::uint64_t;

constexpr Word slab_points = 1U << 16U;

/// Each step can be undone, so a change in any one word changes the sum.
class Checksum {
public:
    void add(const char* bytes, std::size_t count) {
        for (std::size_t at = 0; at < count; at += sizeof(Word)) {
            Word word = 0;
            if (count - at >= sizeof(Word)) {
                std::memcpy(&word, bytes + at, sizeof(Word));
            } else {
                std::memcpy(&word, bytes + at, count - at);
            }
            sum_ = std::rotl((sum_ ^ word) * odd, 29);
        }
    }
    [[nodiscard]] Word sum() const { return sum_; }

private:
    static constexpr Word odd = 0x9e3779b97f4a7c15;  // 2^64 over the golden ratio.
    Word sum_ = odd;
};

/// With no stream, it only counts.
struct Writer {
    std::ostream* stream = nullptr;
    Checksum checksum{};
    double written = 0;

    void bytes(const void* data, std::size_t count) {
        written += static_cast<double>(count);
        if (stream != nullptr) {
            checksum.add(static_cast<const char*>(data), count);
            stream->write(static_cast<const char*>(data), static_cast<std::streamsize>(count));
        }
    }
    template <class Item>
    void length(const std::vector<Item>& items) {
        const Word count = items.size();
        bytes(&count, sizeof(count));
    }
};

class Reader {
public:
    /// Goes through the file once for its checksum, so that nothing damaged is ever used.
    Reader(const fs::path& file, const std::function<void()>& poll)
        : stream_(file, std::ios::binary) {
        std::error_code fault;
        size_ = fs::file_size(file, fault);
        require(!fault && size_ >= sizeof(Word));
        Checksum checksum;
        std::vector<char> block(std::min<Word>(size_, slab_points * sizeof(plugin::Complex)));
        for (Word left = size_ - sizeof(Word); left > 0;) {
            const Word count = std::min<Word>(left, block.size());
            bytes(block.data(), count);
            checksum.add(block.data(), count);
            if (left -= count; left > 0) {
                poll();
            }
        }
        Word expected = 0;
        bytes(&expected, sizeof(expected));
        require(checksum.sum() == expected);
        stream_.seekg(0);
    }

    void bytes(void* data, std::size_t count) {
        require(stream_.read(static_cast<char*>(data), static_cast<std::streamsize>(count)).good());
    }
    template <class Item>
    void length(std::vector<Item>& items) {
        Word count = 0;
        bytes(&count, sizeof(count));
        require(count <= size_ / sizeof(Word));
        items.resize(count);
    }

private:
    static void require(bool sound) {
        if (!sound) {
            throw RunError("it is damaged");
        }
    }

    std::ifstream stream_;
    Word size_ = 0;
};

/// Writes or reads each part in turn, so that the two cannot disagree.
template <class File, class Part, class... More>
void transfer(File& file, Part& part, More&... more) {
    using Plain = std::remove_const_t<Part>;
    if constexpr (std::is_trivially_copyable_v<Plain>) {
        static_assert(sizeof(Plain) % sizeof(Word) == 0);
        file.bytes(&part, sizeof(part));
    } else if constexpr (std::is_same_v<Plain, std::vector<double>>) {
        file.length(part);
        file.bytes(part.data(), part.size() * sizeof(double));
    } else if constexpr (std::is_same_v<Plain, Measurement>) {
        // Naming all members makes a new one a compile error here.
        auto& [total, absorbed, peak, flow, transverse, profile, spectrum, stretch] = part;
        transfer(file, total, absorbed, peak, flow, transverse, profile, spectrum, stretch);
    } else if constexpr (std::is_same_v<Plain, PlaneSample>) {
        auto& [total, peak, earliest, beam, edge, spectral_edge, cut] = part;
        transfer(file, total, peak, earliest, beam, edge, spectral_edge, cut);
    } else if constexpr (std::is_same_v<Plain, Pass>) {
        transfer(file, part.in, part.out, part.z_m, part.along, part.seconds, part.heat_W_per_m3,
                 part.cavity);
    } else if constexpr (std::is_same_v<Plain, CavityRecord>) {
        auto& [arriving, reflected, lost, dropped, absorbed, history, spread, times, total, error,
               settled, threshold_settled] = part;
        transfer(file, arriving, reflected, lost, dropped, absorbed, history, spread, times, total,
                 error, settled, threshold_settled);
    } else {
        if constexpr (requires { part.capacity(); }) {
            file.length(part);
        }
        for (auto& item : part) {
            transfer(file, item);
        }
    }
    (transfer(file, more), ...);
}

/// Two passes at the same place in the series of a run are the same if these are.
std::array<Word, 11> heading_of(Word run, const Pass& pass) {
    const Grid& grid = pass.grid;
    return {run,
            grid.x.points,
            grid.y.points,
            grid.t.points,
            std::bit_cast<Word>(grid.x.size),
            std::bit_cast<Word>(grid.y.size),
            std::bit_cast<Word>(grid.t.size),
            pass.stepping.steps,
            static_cast<Word>(pass.stepping.order),
            pass.planes,
            static_cast<Word>(pass.precision)};
}

/// Calls `visit(field, first slice, room for a slab)` over all the fields.
template <class Visit>
void for_each_slab(const Pass& pass, const Visit& visit) {
    const Word slice = pass.grid.slice_points();
    const Word slices = std::clamp<Word>(slab_points / slice, 1, pass.grid.t.points);
    std::vector<plugin::Complex> slab(slices * slice);
    for (std::uint32_t field = 0; field < pass.along.size(); ++field) {
        for (Word first = 0; first < pass.grid.t.points; first += slices) {
            const Word count = std::min(slices, pass.grid.t.points - first) * slice;
            visit(field, first, plugin::Span<plugin::Complex>{slab.data(), count});
        }
    }
}

}  // namespace

std::uint64_t checksum_of(std::string_view bytes) {
    Checksum checksum;
    checksum.add(bytes.data(), bytes.size());
    return checksum.sum();
}

double bytes_of(const Pass& pass, const PartialPass* partial) {
    Writer counter;
    transfer(counter, pass);
    const Word cells = partial == nullptr ? 0 : pass.grid.points() * pass.along.size();
    return counter.written + static_cast<double>(cells * sizeof(plugin::Complex));
}

void write_pass(const fs::path& file, std::uint64_t run, const Pass& pass,
                const PartialPass* partial, const std::function<void()>& poll) {
    write_whole(file, [&](std::ostream& stream) {
        Writer writer{&stream};
        const auto heading = heading_of(run, pass);
        transfer(writer, heading, pass);
        if (partial != nullptr) {
            transfer(writer, partial->stages, partial->absorbed);
            for_each_slab(pass, [&](std::uint32_t field, Word first, auto slab) {
                if (stream) {
                    poll();
                    call("", [&](plugin::Error& error) {
                        return partial->fields->read(field, first, slab, error);
                    });
                    writer.bytes(slab.begin(), slab.count * sizeof(plugin::Complex));
                }
            });
        }
        const Word sum = writer.checksum.sum();
        transfer(writer, sum);
    });
}

bool read_pass(const fs::path& file, std::uint64_t run, Pass& pass, PartialPass* partial,
               const std::function<void()>& poll) {
    Reader reader(file, poll);
    const auto wanted = heading_of(run, pass);
    auto heading = wanted;
    transfer(reader, heading);
    if (heading != wanted) {
        return false;
    }
    Pass stored = pass;
    transfer(reader, stored);
    if (partial != nullptr) {
        transfer(reader, partial->stages, partial->absorbed);
        for_each_slab(stored, [&](std::uint32_t field, Word first, auto slab) {
            poll();
            reader.bytes(slab.begin(), slab.count * sizeof(plugin::Complex));
            call("", [&](plugin::Error& error) {
                return partial->fields->write(field, first, {slab.begin(), slab.count}, error);
            });
        });
    }
    pass = std::move(stored);
    return true;
}

}  // namespace triwave
