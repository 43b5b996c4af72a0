// UTVPI constraints for any Gecode space. All that are posted in a space share one propagator.
#pragma once

#include <gecode/int.hh>

namespace utvpi {

/// Posts x ~ y, as Gecode::rel does.
void rel(Gecode::Home home, const Gecode::IntVar& x, Gecode::IntRelType relation, const Gecode::IntVar& y);
void rel(Gecode::Home home, const Gecode::IntVar& x, Gecode::IntRelType relation, const Gecode::IntVar& y,
         const Gecode::Reify& reify);

/// Posts sum(a[i] * x[i]) ~ d, as Gecode::linear does. What is not UTVPI-shaped goes to Gecode::linear.
/// Throws Gecode::Int::ArgumentSizeMismatch, OutOfLimits and UnknownRelation.
void linear(Gecode::Home home, const Gecode::IntArgs& a, const Gecode::IntVarArgs& x,
            Gecode::IntRelType relation, int d);
void linear(Gecode::Home home, const Gecode::IntArgs& a, const Gecode::IntVarArgs& x,
            Gecode::IntRelType relation, int d, const Gecode::Reify& reify);

/// Posts a[i] * x[i] + b[i] * y[i] ~ d[i] for every i.
void linear(Gecode::Home home, const Gecode::IntArgs& a, const Gecode::IntVarArgs& x,
            const Gecode::IntArgs& b, const Gecode::IntVarArgs& y, Gecode::IntRelType relation,
            const Gecode::IntArgs& d);

/// Posts x + lag <= y.
void precedence(Gecode::Home home, const Gecode::IntVar& x, int lag, const Gecode::IntVar& y);
void precedence(Gecode::Home home, const Gecode::IntVar& x, int lag, const Gecode::IntVar& y,
                const Gecode::Reify& reify);

/// The least d for which the domains' bounds and the UTVPI constraints now in force imply
/// a * x + b * y <= d, where a and b are -1, 0 or 1. It propagates first.
/// Throws Gecode::SpaceFailed if that fails, and Gecode::Int::OutOfLimits on another coefficient.
long long tightest_bound(Gecode::Space& home, int a, const Gecode::IntVar& x, int b, const Gecode::IntVar& y);

/// Tasks that run one at a time. Returns a Boolean for each pair i < j, in the order (0,1), (0,2), ...,
/// (1,2), ...: true puts i first, and false puts j first.
/// Throws Gecode::Int::ArgumentSizeMismatch, and OutOfLimits on a negative duration.
Gecode::BoolVarArgs disjunctive(Gecode::Home home, const Gecode::IntVarArgs& start,
                                const Gecode::IntArgs& duration);

/// Branches on ordering Booleans: the pair with the least room first, and its roomier order first.
/// Any Boolean that controls a UTVPI constraint will do. Others come last.
void branch_tightest(Gecode::Home home, const Gecode::BoolVarArgs& orders);

/// IntVar::degree and IntVar::afc as they would be if each UTVPI constraint had its own propagator.
/// They suit INT_VAR_MERIT_MAX and BOOL_VAR_MERIT_MAX.
double degree(const Gecode::Space& home, const Gecode::IntVar& x);
double degree(const Gecode::Space& home, const Gecode::BoolVar& x);
double afc(const Gecode::Space& home, const Gecode::IntVar& x);
double afc(const Gecode::Space& home, const Gecode::BoolVar& x);

}  // namespace utvpi
