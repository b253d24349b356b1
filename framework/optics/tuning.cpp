#include "optics/tuning.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "core/constants.hpp"
#include "core/text.hpp"
#include "optics/roots.hpp"

namespace triwave {
namespace {

bool is_angle(Swept swept) {
    return swept == Swept::theta || swept == Swept::phi || swept == Swept::angle;
}

bool is_wavelength(Swept swept) {
    return !is_angle(swept) && swept != Swept::temperature && swept != Swept::period;
}

void hold_pump(MatchQuery& query) {
    query.pump_m = wavelengths_of(query)[2];
    query.second_m.reset();
}

MatchQuery query_at(MatchQuery query, Swept swept, double value) {
    if (swept == Swept::temperature) {
        query.temperature_K = value;
    } else if (swept == Swept::period) {
        query.period_m = value;
    } else if (is_angle(swept)) {
        (swept == Swept::phi ? query.phi_rad : query.theta_rad) = value;
    } else if (swept == Swept::pump) {
        query.pump_m = value;
        query.second_m.reset();
        if (query.solve == Unknown::wavelength) {
            query.first_m.reset();
        }
    } else if (swept == Swept::signal) {
        hold_pump(query);
        query.first_m = value;
    } else {
        query.first_m = query.second_m = value;
        query.pump_m.reset();
    }
    return query;
}

class Tuner {
public:
    Tuner(const Material& material, MatchQuery query, const Scan& scan)
        : material_(material), query_(std::move(query)), scan_(scan) {
        query_.length_m = 0;
    }

    TuningCurve run() {
        choose_unknown();
        anchor();
        if (scan_.swept == Swept::angle) {
            const std::string plane = lower_case(query_.plane);
            scan_.swept = plane == "xy" || plane == "yx" ? Swept::phi : Swept::theta;
        }
        if (query_.solve == Unknown::wavelength && scan_.swept != Swept::pump) {
            hold_pump(query_);
        }
        choose_type();
        curve_.swept = scan_.swept;
        curve_.solved = unknowns_of(material_, at(scan_.from)).front();
        trace();
        if (curve_.solved == Unknown::wavelength && !curve_.points.empty()) {
            add_turning_points();
        }
        return std::move(curve_);
    }

private:
    [[nodiscard]] MatchQuery at(double value) const { return query_at(query_, scan_.swept, value); }

    void choose_unknown() {
        Swept& swept = scan_.swept;
        if (swept == Swept::wavelength) {
            const bool shg =
                !query_.pump_m &&
                (!query_.second_m || is_degenerate(query_.first_m.value_or(0), *query_.second_m));
            swept = shg ? Swept::fundamental : Swept::signal;
        }
        if (!query_.solve && !is_wavelength(swept)) {
            query_.solve =
                query_.first_m || query_.pump_m ? Unknown::wavelength : Unknown::fundamental;
        } else if (!query_.solve && fixes_cut(material_, query_)) {
            query_.solve = swept == Swept::pump ? Unknown::wavelength : Unknown::delta_k;
        }
        const std::optional<Unknown> solve = query_.solve;
        if ((solve == Unknown::temperature && swept == Swept::temperature) ||
            (solve == Unknown::period && swept == Swept::period) ||
            (solve == Unknown::fundamental && is_wavelength(swept)) ||
            (solve == Unknown::wavelength && is_wavelength(swept) && swept != Swept::pump) ||
            (solve == Unknown::angle && is_angle(swept) && !solves_other_angle())) {
            throw InputError("scan",
                             "that is what is solved for. Scan another key, or solve for dk");
        }
    }

    /// As along the curve of all matched directions in a biaxial crystal.
    [[nodiscard]] bool solves_other_angle() const {
        const CutRequest request = request_of(material_, at(scan_.from), Unknown::angle);
        return scan_.swept == Swept::phi ? request.theta_rad.automatic
                                         : request.phi_rad.automatic && query_.plane.empty();
    }

    void hold_type(const MatchSolution& solution) {
        if (query_.polarizations.empty()) {
            curve_.notes.push_back(fmt::format("polarizations {}: the type with the largest d_eff",
                                               solution.polarizations()));
        }
        query_.polarizations = solution.polarizations();
        if (!solution.plane.empty() && !is_angle(scan_.swept)) {
            query_.plane = solution.plane;
        }
    }

    /// Where the curve needs a cut and none is given, takes that which matches the given waves.
    void anchor() {
        const Unknown solve = query_.solve.value_or(Unknown::angle);
        const bool poled = needs_grating(material_, query_) && scan_.swept != Swept::period &&
                           solve != Unknown::angle && solve != Unknown::period;
        if ((solve != Unknown::delta_k && !poled) || fixes_cut(material_, query_)) {
            return;
        }
        MatchQuery nominal = query_;
        nominal.solve.reset();
        if (scan_.swept == Swept::period || (is_angle(scan_.swept) && !poled)) {
            nominal.solve = is_angle(scan_.swept) ? Unknown::angle : Unknown::period;
        }
        const MatchAnswer answer = answer_query(material_, nominal);
        if (answer.solutions.empty() && !answer.nearest) {
            return;
        }
        const MatchSolution best = answer.nearest.value_or(
            answer.solutions.empty() ? MatchSolution{} : answer.solutions.front());
        hold_type(best);
        query_.plane = best.plane;
        const Cut& cut = best.cut;
        query_.theta_rad = cut.theta_rad;
        query_.phi_rad = cut.phi_rad;
        if (best.solved == Unknown::temperature) {
            query_.temperature_K = cut.temperature_K;
        }
        if (cut.poling_period_m > 0) {
            query_.period_m = cut.poling_period_m;
        }
        curve_.notes.push_back(fmt::format(
            "the scan is about the best cut for the given waves: theta = {:.5g} deg, phi = {:.5g} "
            "deg, {:.5g} C{}",
            cut.theta_rad / degree, cut.phi_rad / degree, cut.temperature_K - zero_celsius,
            query_.period_m ? fmt::format(", period {:.6g} um", cut.poling_period_m * 1e6) : ""));
    }

    /// A value may be refused, as where the crystal is opaque, while the others are not.
    MatchAnswer answer_at(double value) {
        try {
            return answer_query(material_, at(value));
        } catch (const InputError& fault) {
            if (refused_++ == 0) {
                refusal_ = remark_of(fault);
            }
            return {};
        }
    }

    /// Takes the strongest solution that any of some samples has.
    void choose_type() {
        std::optional<MatchSolution> best;
        const int samples = query_.polarizations.empty() ? 32 : 8;
        for (int i = 0; i < samples; ++i) {
            const MatchAnswer answer =
                answer_at(std::lerp(scan_.from, scan_.to, (i + 0.5) / samples));
            if (!answer.solutions.empty() &&
                (!best || answer.solutions[0].cut.d_eff_m_per_V > best->cut.d_eff_m_per_V)) {
                best = answer.solutions[0];
            }
        }
        refused_ = 0;
        if (!best) {
            return;
        }
        query_.solve = best->solved;
        if (query_.polarizations.empty() ||
            (best->solved == Unknown::angle && !fixes_cut(material_, query_))) {
            hold_type(*best);
        }
        if (is_angle(scan_.swept) && best->solved != Unknown::angle && !best->plane.empty() &&
            (best->plane == "XY") == (scan_.swept == Swept::phi)) {
            query_.plane = best->plane;  // So that o and e keep their meaning along an axis.
        }
    }

    void trace() {
        std::set<std::pair<std::string, std::string_view>> kinds;
        std::size_t unmatched = 0;
        for (std::size_t i = 0; i < scan_.count; ++i) {
            const double value = std::lerp(scan_.from, scan_.to,
                                           1.0 * i / std::max<std::size_t>(scan_.count - 1, 1));
            MatchAnswer answer = answer_at(value);
            unmatched += answer.solutions.empty() ? 1 : 0;
            if (answer.nearest) {
                keep_nearer(curve_.nearest, *answer.nearest);
            }
            for (const Remark& warning : answer.warnings) {
                if (!answer.nearest && kinds.emplace(warning.key, warning.kind).second) {
                    curve_.warnings.push_back(warning);
                }
            }
            for (MatchSolution& solution : answer.solutions) {
                curve_.points.push_back({value, std::move(solution)});
            }
        }
        if (refused_ == scan_.count) {
            throw InputError(refusal_.key, refusal_.text);
        }
        if (refused_ > 0) {
            curve_.warnings.push_back(
                {refusal_.key,
                 fmt::format("{}. The scan leaves out {} of its values", refusal_.text, refused_)});
        }
        if (!curve_.points.empty()) {
            curve_.nearest.reset();
        }
        if (unmatched > refused_ && !curve_.points.empty()) {
            curve_.notes.push_back(fmt::format("nothing matches at {} of the {} values",
                                               unmatched - refused_, scan_.count));
        }
    }

    void add_turning_points() {
        const std::string letters = curve_.points.front().solution.polarizations();
        if (letters[0] != letters[1]) {
            return;  // Unlike waves cross at degeneracy, and go on.
        }
        const auto degenerate = [&](double value) -> std::optional<MatchSolution> {
            MatchQuery query = at(value);
            query.first_m.reset();
            query.polarizations = letters;
            query.solve = Unknown::delta_k;
            const auto answer = unless_refused([&] { return answer_query(material_, query); });
            return !answer || answer->solutions.empty() ? std::nullopt
                                                        : std::optional(answer->solutions[0]);
        };
        const auto dk = [&](double value) {
            const std::optional<MatchSolution> solution = degenerate(value);
            return solution ? solution->cut.delta_k_per_m : plugin::unknown;
        };
        const auto [low, high] = std::minmax(scan_.from, scan_.to);
        for (const double value : find_roots(dk, low, high, 24).at) {
            std::optional<MatchSolution> solution = degenerate(value);
            if (solution && std::abs(solution->cut.delta_k_per_m) < 1) {
                solution->solved = Unknown::wavelength;
                const auto next = std::find_if(
                    curve_.points.begin(), curve_.points.end(), [&](const TuningPoint& point) {
                        return (point.value - value) * (scan_.to - scan_.from) > 0;
                    });
                curve_.points.insert(next, {value, std::move(*solution), true});
            }
        }
    }

    const Material& material_;
    MatchQuery query_;
    Scan scan_;
    TuningCurve curve_;
    Remark refusal_;  ///< Of the first value that was refused.
    std::size_t refused_ = 0;
};

}  // namespace

TuningCurve tuning_curve(const Material& material, MatchQuery query, Scan scan) {
    return Tuner(material, std::move(query), scan).run();
}

}  // namespace triwave
