using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Partitions.Search;

namespace SdeCluster.Inference.Trends;

/// <summary>
/// Finds the likeliest account of one series' mean. A noise near a random walk soaks up any step, and steps soak up red noise, so
/// no climb leads from one to the other. It therefore starts from each, and the evidence decides.
/// </summary>
/// <param name="limits">Of the mean's cuts.</param>
/// <param name="heavyTails">Whether the innovations may have them.</param>
/// <param name="zero">Where the series' own zero lies in standardised units, if no value is below it. Only then can the noise grow with the level.</param>
/// <param name="cancellation">Is heeded at every window.</param>
internal sealed class MeanSearch(PartitionPrior limits, bool heavyTails, double? zero, CancellationToken cancellation)
{
    private const int MostClimbs = 5;

    // A start is given up if it is this many nats behind the best, even if only half its shocks were to stay.
    private const double Hope = 30;
    private const double HopeASample = 0.003;

    // Cycles that are slower than this many samples may be steps in disguise.
    private const int LongestPlainPeriod = 30;

    /// <param name="start">Gives the values, the regressors and the pieces of the noise. Any shocks that it has are one more start.</param>
    public MeanFit Best(MeanModel start)
    {
        // In a long series, the shocks that were found once are not far from the best.
        if (IsLong(start) && start.Shocks.Length > 0)
        {
            return WithGrowth(Climb(First(start.White(1)).Refined(heavyTails)));
        }

        var bare = start with
        {
            Shocks = [],
            Degree = 1,
            Wander = 0,
            Cycles = null,
            Growth = null,
            Tails = Tails.Gaussian,
        };
        var noise = First(bare);
        var cyclic = WithCycles(bare.White(1), noise);
        List<MeanFit> starts =
        [
            cyclic,
            .. WhiteStarts(cyclic.Model),
            .. cyclic.Model.Cycles?.LongestPeriod > LongestPlainPeriod ? WhiteStarts(noise.Model) : [],
        ];
        starts.AddRange(start.Shocks.Length > 0 ? [First(start.White(1))] : []);
        MeanFit? best = null;
        foreach (var first in starts.OrderByDescending(Rank))
        {
            if (
                best is not null
                && (
                    (0.5 * (first.LogEvidence + first.LogPosterior)) + Hope + (HopeASample * start.Length) < Rank(best)
                    || AreAlike(first.Model.Shocks, best.Model.Shocks)
                )
            )
            {
                continue;
            }

            var refined =
                !IsLong(start) ? first
                : first == cyclic ? first.RefinedWithAnyTrend(heavyTails)
                : first.Refined(heavyTails);
            foreach (var fit in first == cyclic ? WithJumps(refined).Prepend(refined) : [refined])
            {
                var climbed = Climb(fit);
                best = best is not null && Rank(climbed) <= Rank(best) ? best : climbed;
            }
        }

        if (best!.Model is { Shocks.Length: > 0 } or { Degree: > 1 })
        {
            var richer = WithGrowth(WithCycles(best.Model, best));
            best = richer == best ? best : Climb(richer);
        }
        else
        {
            best = WithGrowth(best);
        }

        return best;
    }

    /// <summary>The score by which a fit's shocks are finally placed and weighed.</summary>
    public MeanScore FullScore(MeanFit fit, bool mayAdd) =>
        new(fit, limits.MinSegment, heavyTails, isRough: false) { MayAdd = mayAdd };

    /// <summary>The fit with other shocks.</summary>
    public MeanFit With(MeanFit fit, Shock[] shocks)
    {
        var model = fit.Model with { Shocks = shocks };
        if (AreAlike(shocks, fit.Model.Shocks))
        {
            return fit with { Model = model };
        }

        var moved = MeanFit.Of(model).Regrown();
        return shocks.Length < fit.Model.Shocks.Length && !IsLong(model)
            ? moved.RefinedWithAnyTrend(heavyTails)
            : moved.Refined(heavyTails);
    }

    public static bool AreAlike(Shock[] some, Shock[] others) =>
        some.Length == others.Length
        && some.Zip(others)
            .All(pair => pair.First.Position == pair.Second.Position && pair.First.Kind == pair.Second.Kind);

    // A few long cycles of a square wave are what anyone would call steps. So such a cycle must also beat steps whose places,
    // being even, cost half as much.
    private static double Rank(MeanFit fit)
    {
        var periods = fit.Model.Cycles?.LongestPeriod is > EventSearch.Longest and var period
            ? fit.Model.Length / period
            : 0;
        return fit.LogPosterior - (periods <= PilotCycles.FewPeriods ? periods * Math.Log(fit.Model.Length) : 0);
    }

    private static bool IsLong(MeanModel model) => model.Length > MeanFit.LongestRefitted;

    // In a long series a start is only roughly fitted, until it has proved worth more.
    private MeanFit First(MeanModel model)
    {
        var fit = MeanFit.Afresh(model);
        fit =
            IsLong(model) && model.Shocks.Length == 0
                ? fit.Or(MeanFit.Afresh(model.White(1) with { Degree = fit.HighestDegree }))
                : fit;
        return IsLong(model) ? (heavyTails ? fit.Reweighed() : fit)
            : model.Shocks.Length == 0 ? fit.RefinedWithAnyTrend(heavyTails)
            : fit.Refined(heavyTails);
    }

    // Heavy tails hide a step as one large innovation.
    private IEnumerable<MeanFit> WithJumps(MeanFit noise)
    {
        const double JumpInDeviations = 7;
        if (
            noise.Model.Tails.WithoutJumps(JumpInDeviations, noise.Model.Values) is { } tails
            && Search(noise with { Model = noise.Model with { Tails = tails } }) is [_, ..] jumps
            && MeanFit.Of(noise.Model with { Tails = tails, Shocks = jumps }).Refined(heavyTails) is var fit
            && fit.LogEvidence + Hope > noise.LogEvidence
        )
        {
            yield return fit;
        }
    }

    // A loud white noise lets in only the largest steps and turns. A quiet one lets in many small steps, if the noise is nearly white.
    private IEnumerable<MeanFit> WhiteStarts(MeanModel noise)
    {
        const double LeastShareOfLoud = 0.02;
        const int MostOfLargest = 64;
        if (limits.MaxSegments == 1)
        {
            yield break;
        }

        var model = noise with { Degree = 0 };
        var moves = new NeighbourMoves(model.White(1));
        MeanFit From(Shock[] shocks) => First(model.White(moves.Near) with { Degree = 1, Shocks = shocks });
        var few = Search(new MeanFit(model.White(Math.Max(4 * moves.Far, LeastShareOfLoud)), 0), MostOfLargest);
        var fitted = few.Length > 0 ? From(few) : null;
        if (fitted is not null)
        {
            yield return fitted;
        }

        // Seeds also climb any slope, and in a long series it takes long to clear them away.
        static double Left(MeanModel one) =>
            KalmanFilter
                .Smooth(one.White(1e-3))
                .Residuals()
                .Where(double.IsFinite)
                .Average(residual => residual * residual);
        var quiet = model.White(2 * moves.Far) with { Shocks = moves.Seeds(limits) };
        var areIdle =
            quiet.Shocks.Length == 0
            || (IsLong(model) && Left(quiet) > Math.Min(Left(noise), Left(fitted?.Model ?? noise)));
        if (!areIdle && Search(new MeanFit(quiet, 0)) is [_, ..] many && !AreAlike(many, few))
        {
            yield return From(many);
        }
    }

    private Shock[] Search(MeanFit fit, int most = int.MaxValue)
    {
        var score = new MeanScore(fit, limits.MinSegment, heavyTails, isRough: true)
        {
            TriesSlopes = most < int.MaxValue,
        };
        return score.ShocksAt([
            .. ChangeSearch
                .Of(
                    score,
                    new PartitionPrior(limits.Length, Math.Min(limits.MaxSegments, most), limits.MinSegment),
                    cancellation
                )
                .Cuts.Select(cut => cut.Position),
        ]);
    }

    // Searches for shocks under the noise, and fits the noise under the shocks, by turns.
    private MeanFit Climb(MeanFit fit)
    {
        for (var climb = 0; climb < MostClimbs; climb++)
        {
            var next = With(fit, Search(fit));
            if (next.LogPosterior < fit.LogPosterior + 0.1)
            {
                return next.LogPosterior > fit.LogPosterior ? next : fit;
            }

            fit = next;
        }

        return fit;
    }

    // Looks for cycles in what a model's mean leaves. The mean was fitted without them, so they are then fitted again.
    private MeanFit WithCycles(MeanModel model, MeanFit rival)
    {
        var best = rival;
        for (var round = 0; round < 2; round++)
        {
            if (PilotCycles.In(KalmanFilter.Smooth(model).Residuals(), model.Pieces) is not { } cycles)
            {
                break;
            }

            var fit = First(model with { Cycles = cycles });
            best = best.Or(fit);
            if (best != fit || fit.Model is { Degree: 0, Shocks: [] })
            {
                break;
            }

            model = fit.Model;
        }

        return best;
    }

    private MeanFit WithGrowth(MeanFit fit)
    {
        const double LeastRatio = 1.2;

        if (zero is not { } origin || fit.Model is { Degree: 0, Shocks: [] })
        {
            return fit;
        }

        var levels = KalmanFilter.Smooth(fit.Model).Mean();
        var highest = levels.Max() - origin;
        if (highest < LeastRatio * (levels.Min() - origin))
        {
            return fit;
        }

        double[] zeros = [.. Enumerable.Repeat(origin, levels.Length)];
        var best = fit;
        foreach (var exponent in Growth.Exponents)
        {
            var model = fit.Model with
            {
                Growth = new Growth(exponent, zeros, []).For(levels),
                Cycles = null,
                Tails = Tails.Gaussian,
            };
            var plain = First(model);
            best = best.Or(fit.Model.Cycles is null ? plain : WithCycles(plain.Model, plain));
        }

        return best;
    }
}
