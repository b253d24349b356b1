// The answers to a query.
#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"
#include "optics/merit.hpp"
#include "optics/nonlinearity.hpp"
#include "optics/polarization.hpp"
#include "optics/query.hpp"
#include "optics/roots.hpp"

namespace triwave {
namespace {

using Wavelengths = std::array<double, 3>;

double strength(const MatchSolution& solution) { return solution.cut.d_eff_m_per_V.value_or(0); }

bool forbidden(const MatchSolution& solution) { return solution.cut.d_eff_m_per_V == 0.0; }

void strongest_first(std::vector<MatchSolution>& solutions) {
    // Rounded, so that those which differ only by rounding keep their order.
    const auto rank = [](const MatchSolution& one) { return std::round(strength(one) * 1e18); };
    std::stable_sort(
        solutions.begin(), solutions.end(),
        [&](const MatchSolution& a, const MatchSolution& b) { return rank(a) > rank(b); });
}

template <class Distance>
void nearest_first(std::vector<MatchSolution>& solutions, Distance distance) {
    std::stable_sort(solutions.begin(), solutions.end(),
                     [&](const MatchSolution& a, const MatchSolution& b) {
                         return std::abs(distance(a.cut)) < std::abs(distance(b.cut));
                     });
}

void gather_warnings(MatchAnswer& answer) {
    for (const MatchSolution& solution : answer.solutions) {
        add_once(answer.warnings, solution.cut.warnings);
    }
    if (!answer.solutions.empty()) {
        answer.nearest.reset();
    } else if (answer.nearest) {
        add_once(answer.warnings, answer.nearest->cut.warnings);
    }
}

/// Adds the solutions for one unknown to an answer.
class Finder {
public:
    Finder(const Material& material, const MatchQuery& query, Unknown unknown, MatchAnswer& answer)
        : material_(material),
          query_(query),
          unknown_(unknown),
          request_(request_of(material, query, unknown)),
          answer_(answer) {}

    void run() {
        if (unknown_ == Unknown::wavelength) {
            tune_signal();
        } else if (unknown_ == Unknown::fundamental) {
            tune_fundamental();
        } else {
            adjust_crystal();
        }
    }

private:
    [[nodiscard]] MatchSolution solution(const CutRequest& request, const Match& match) const {
        MatchSolution result{material_.id(), unknown_, cut_of(material_, request, match)};
        const std::vector<std::size_t> normals = plane_normals({match.theta_rad, match.phi_rad});
        if (material_.is(plugin::OpticalClass::biaxial) && normals.size() == 1) {
            result.plane = std::array{"YZ", "XZ", "XY"}[normals.front()];
        }
        return result;
    }

    /// A grating matches any type, so those that the tensor forbids are of no interest.
    [[nodiscard]] bool wanted(const Match& match) const {
        return match.d_m_per_V > 0 || match.poling_period_m == 0 || !query_.polarizations.empty() ||
               !Nonlinearity(material_).known();
    }

    void adjust_crystal() {
        for (const double wavelength_m : request_.wavelength_m) {
            check_clear(material_, wavelength_m, "wavelengths");
        }
        const Matches matches = find_matches(material_, request_);
        for (const Match& match : matches.found) {
            if (wanted(match)) {
                answer_.solutions.push_back(solution(request_, match));
            }
        }
        if (matches.nearest) {
            keep_nearer(answer_.nearest, solution(request_, *matches.nearest));
        }
    }

    /// Where to look for wavelengths: where the crystal is clear, or else where it was fitted.
    [[nodiscard]] plugin::Range window() const {
        const plugin::Range usable = usable_wavelengths_m(material_);
        const plugin::Range fitted = material_.fitted_wavelengths_m(all_axes);
        const auto known = [](double best, double next, double last) {
            return std::isnan(best) ? (std::isnan(next) ? last : next) : best;
        };
        return {known(usable.low, fitted.low, 0.2e-6), known(usable.high, fitted.high, 20e-6)};
    }

    /// Each direction and type that the request allows.
    [[nodiscard]] std::vector<Match> types(const Wavelengths& typical) const {
        CutRequest request = request_;
        request.wavelength_m = typical;
        std::vector<Match> all = find_matches(material_, request).found;
        std::erase_if(all, [this](const Match& match) { return !wanted(match); });
        return all;
    }

    /// The zeros of dk for one type, along a path through the wavelengths.
    void follow(const Match& type, const std::function<Wavelengths(double)>& path, double low,
                double high, int intervals) {
        constexpr double matched_per_m = 1e-3;
        const Mismatch mismatch(material_, type, request_.poling_order);
        const auto dk = [&](double place) { return mismatch.at(path(place)); };
        Roots roots = find_roots(dk, low, high, intervals);
        // A change of sign may be a pole. And at a turning point, dk only touches zero.
        std::erase_if(roots.at, [&](double at) { return !(std::abs(dk(at)) < matched_per_m); });
        if (roots.at.empty() && roots.miss < matched_per_m) {
            roots.at.push_back(roots.nearest);
        }
        const auto at = [&](double place) -> std::optional<MatchSolution> {
            CutRequest request = request_;
            request.wavelength_m = path(place);
            request.theta_rad = {type.theta_rad};
            request.phi_rad = {type.phi_rad};
            for (std::size_t wave = 0; wave < 3; ++wave) {
                request.polarization[wave] = type.letters.substr(wave, 1);
            }
            // It is refused at the very end of a formula, which has no derivatives there.
            return unless_refused(
                [&] { return solution(request, find_matches(material_, request).found.at(0)); });
        };
        for (const double root : roots.at) {
            if (std::optional<MatchSolution> found = at(root)) {
                answer_.solutions.push_back(std::move(*found));
            }
        }
        if (roots.at.empty() && std::isfinite(roots.miss)) {
            if (const std::optional<MatchSolution> near = at(roots.nearest)) {
                keep_nearer(answer_.nearest, *near);
            }
        }
    }

    void tune_signal() {
        const auto [first, second, pump] = request_.wavelength_m;
        check_clear(material_, pump, "wavelengths");
        check_clear(material_, 2 * pump, "wavelengths");
        // Wave a has (1 + detuning) / 2 of the pump's frequency. It keeps the side that it was
        // given.
        const double side = first > second * (1 + 1e-9) ? -1 : 1;
        const auto path = [side, pump_m = pump](double detuning) {
            return Wavelengths{2 * pump_m / (1 + side * detuning),
                               2 * pump_m / (1 - side * detuning), pump_m};
        };
        const double widest = std::max(1e-6, 1 - 2 * pump / window().high);
        constexpr int intervals = 48;
        for (const Match& type : types(path(widest / 100))) {
            // The far side repeats this type, or another that is listed too.
            if (type.letters[0] == type.letters[1] || query_.polarizations.empty()) {
                follow(type, path, 0, widest, intervals);
            } else {
                follow(type, path, -widest, widest, 2 * intervals);
            }
        }
    }

    void tune_fundamental() {
        const auto path = [](double log) { return with_sum(std::exp(log), std::exp(log)); };
        const double low = std::log(2 * window().low) + 1e-9;
        const double high = std::log(window().high) - 1e-9;
        for (const Match& type : types(path((low + high) / 2))) {
            follow(type, path, low, high, 96);
        }
    }

    const Material& material_;
    const MatchQuery& query_;
    Unknown unknown_;
    CutRequest request_;
    MatchAnswer& answer_;
};

/// Of several roots of one type, that nearest to a value given for the unknown comes first.
void put_in_order(const MatchQuery& query, const std::vector<Unknown>& unknowns,
                  std::vector<MatchSolution>& solutions) {
    const Unknown unknown = unknowns.front();
    const bool tuned = unknown == Unknown::wavelength || unknown == Unknown::fundamental;
    if (tuned) {
        const double hint = query.first_m.value_or(0);
        nearest_first(solutions,
                      [hint](const Cut& cut) { return cut.waves[0].wavelength_m - hint; });
    }
    if (unknown == Unknown::temperature && query.temperature_K) {
        const double hint = *query.temperature_K;
        nearest_first(solutions, [hint](const Cut& cut) { return cut.temperature_K - hint; });
    }
    if (unknowns.size() > 1 || (unknown != Unknown::delta_k && query.polarizations.empty())) {
        strongest_first(solutions);
    }
}

/// Equal wavelengths with the pump held may have been meant as SHG.
void mention_shg(const Material& material, MatchQuery query, MatchAnswer& answer) {
    query.length_m = 0;
    MatchAnswer shg;
    Finder(material, query, Unknown::fundamental, shg).run();
    put_in_order(query, {Unknown::fundamental}, shg.solutions);
    if (!shg.solutions.empty()) {
        answer.notes.push_back(fmt::format(
            "the pump is held. SHG matches at {:.6g} nm in this cut: solve for the fundamental to "
            "see that",
            shg.solutions.front().cut.waves[0].wavelength_m * 1e9));
    }
}

}  // namespace

void keep_nearer(std::optional<MatchSolution>& nearest, const MatchSolution& other) {
    if (!nearest || std::abs(other.cut.delta_k_per_m) < std::abs(nearest->cut.delta_k_per_m)) {
        nearest = other;
    }
}

MatchAnswer answer_query(const Material& material, const MatchQuery& query) {
    MatchAnswer answer;
    const std::vector<Unknown> unknowns = unknowns_of(material, query);
    for (const Unknown unknown : unknowns) {
        try {
            Finder(material, query, unknown, answer).run();
        } catch (const InputError&) {
            if (unknown == unknowns.front()) {  // The second is only an offer.
                throw;
            }
        }
    }
    put_in_order(query, unknowns, answer.solutions);
    rate_solutions(query, answer.solutions);
    gather_warnings(answer);
    if (query.length_m > 0) {
        for (MatchSolution& solution : answer.solutions) {
            solution.acceptance =
                acceptance_of(material, solution.cut, query.poling_order, query.length_m);
        }
    }
    if (unknowns.front() == Unknown::wavelength && !query.pump_m && query.first_m &&
        is_degenerate(*query.first_m, query.second_m.value_or(*query.first_m))) {
        mention_shg(material, query, answer);
    }
    if (!answer.solutions.empty()) {
        const CutRequest request{.poling_order = query.poling_order,
                                 .duty_cycle = query.duty_cycle,
                                 .miller_scaling = query.miller_scaling};
        if (const auto note = miller_note(material, request, answer.solutions.front().cut)) {
            answer.notes.push_back("for the first solution, " + *note +
                                   "ask for Miller scaling (--miller)");
        }
    }
    if (!answer.solutions.empty() && forbidden(answer.solutions.front())) {
        answer.warnings.push_back(
            {"", fmt::format("d_eff is zero for {} in this cut of {}",
                             answer.solutions.front().polarizations(), material.id())});
    }
    return answer;
}

MatchAnswer rank_materials(Registry& registry, const MatchQuery& query) {
    MatchAnswer ranking;
    std::vector<std::string> left_out;
    Remark refusal{"material", "the library holds no crystal"};
    bool answered = false;
    for (const MaterialEntry& entry : list_materials(registry)) {
        if (!entry.preferred || !entry.fault.empty()) {
            continue;
        }
        try {
            const Material material = find_material(registry, entry.id);
            const bool grating =
                query.period_m || query.solve == Unknown::period || needs_grating(material, query);
            if (material.blank() || material.has(plugin::trait::passive) ||
                (grating && !usually_poled(material))) {
                continue;
            }
            MatchAnswer answer = answer_query(material, query);
            answered = true;
            std::erase_if(answer.solutions, forbidden);
            sort_by_merit(answer.solutions);
            for (const bool poled : {false, true}) {
                const auto best = std::find_if(answer.solutions.begin(), answer.solutions.end(),
                                               [poled](const MatchSolution& one) {
                                                   return (one.cut.poling_period_m > 0) == poled;
                                               });
                if (best != answer.solutions.end()) {
                    ranking.solutions.push_back(*best);
                }
            }
            if (answer.nearest) {
                keep_nearer(ranking.nearest, *answer.nearest);
            }
            if (answer.solutions.empty()) {
                left_out.push_back(entry.name);
            }
        } catch (const InputError& fault) {
            refusal = remark_of(fault);
            left_out.push_back(entry.name);
        }
    }
    if (!answered) {
        throw InputError(refusal.key,
                         refusal.text + ". No other crystal of the library will do either");
    }
    strongest_first(ranking.solutions);
    rate_solutions(query, ranking.solutions);
    sort_by_merit(ranking.solutions);
    gather_warnings(ranking);
    if (!left_out.empty()) {
        ranking.notes.push_back("opaque, or with no such match: " + joined(left_out));
    }
    return ranking;
}

}  // namespace triwave
