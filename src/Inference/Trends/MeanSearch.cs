using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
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

    // A start is given up if it is this many nats behind the best, even before its shocks have paid for their places.
    private const double Hope = 30;
    private const double HopeASample = 0.003;

    // Cycles that are slower than this many samples may be steps in disguise.
    private const int LongestPlainPeriod = 30;

    // With more seeds than one in so many samples, the noise is not near enough to white for them to mean anything.
    private const int SamplesASeed = 8;

    /// <param name="start">Gives the values, the regressors and the pieces of the noise. Any shocks that it has are one more start.</param>
    public MeanFit Best(MeanModel start)
    {
        // In a long series, the shocks that were found once are not far from the best.
        if (IsLong(start) && start.Shocks.Length > 0)
        {
            return WithGrowth(Climb(First(White(start, 1)).Refined(heavyTails)));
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
        var cyclic = WithCycles(White(bare, 1), noise);
        List<MeanFit> starts =
        [
            cyclic,
            .. WhiteStarts(cyclic.Model),
            .. cyclic.Model.Cycles?.LongestPeriod > LongestPlainPeriod ? WhiteStarts(noise.Model) : [],
        ];
        starts.AddRange(start.Shocks.Length > 0 ? [First(White(start, 1))] : []);
        MeanFit? best = null;
        foreach (var first in starts.OrderByDescending(fit => fit.LogPosterior))
        {
            if (
                first.LogEvidence + Hope + (HopeASample * start.Length) < best?.LogPosterior
                || (best is not null && AreAlike(first.Model.Shocks, best.Model.Shocks))
            )
            {
                continue;
            }

            var refined = IsLong(start) ? first.Refined(heavyTails) : first;
            foreach (var fit in first == cyclic ? WithJumps(refined).Prepend(refined) : [refined])
            {
                var climbed = Climb(fit);
                best = climbed.LogPosterior <= best?.LogPosterior ? best : climbed;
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

    /// <summary>
    /// The fit with only those shocks that are plain to the eye. A waveform has jumps and corners of its own, which any likelihood of
    /// independent innovations takes for changes. So a shock must also stand out from the residuals themselves, of which one counts in
    /// each of their correlation times.
    /// </summary>
    public MeanFit WithPlainShocks(MeanFit fit)
    {
        const int Reach = 256;
        const double LeastGain = 16;
        while (fit.Model.Shocks is [_, ..] shocks)
        {
            var smoothed = KalmanFilter.Smooth(fit.Model);
            var residuals = Array.ConvertAll(smoothed.Residuals(), residual => double.IsNaN(residual) ? 0 : residual);
            Blas.AddMultiple(fit.Model.Cycles?.Values ?? [], -1, residuals);
            var mean = smoothed.Mean(columns: ..0);
            var segments = Extent.Between([.. shocks.Select(shock => shock.Position)], residuals.Length);
            bool IsPlain(Shock shock, int j)
            {
                var at = shock.Position;
                var near = residuals.AsSpan(Math.Max(at - Reach, 0)..Math.Min(at + Reach, residuals.Length));
                var correlations = Autocorrelations.Of(near, near.Length / 4);
                var variance = Blas.Dot(near, near) / near.Length * ((2 * Blas.Dot(correlations, correlations)) - 1);
                var own = mean[Math.Max(at - Reach, segments[j].Start)..Math.Min(at + Reach, segments[j + 1].End)];
                var bend = shock.Kind == ShockKind.Turn ? Preparing.Transforms.Detrend(own) : own;
                Blas.Centre(bend, bend);
                return 0.5 * Blas.Dot(bend, bend)
                    > LeastGain * variance * Math.Pow(fit.Model.Growth?.Gains[at] ?? 1, 2);
            }

            Shock[] plain = [.. shocks.Where(IsPlain)];
            if (plain.Length == shocks.Length)
            {
                break;
            }

            fit = MeanFit.Of(fit.Model with { Shocks = plain });
            fit = heavyTails ? fit.Reweighed().Reweighed() : fit;
        }

        return fit;
    }

    private static MeanModel White(MeanModel model, double variance)
    {
        var quietest = model.Noise.Min(piece => piece.Variance);
        return model with
        {
            Noise = Array.ConvertAll(model.Noise, piece => new NoisePiece(
                piece.Start,
                [0],
                variance * piece.Variance / quietest
            )),
            Tails = Tails.Gaussian,
            Wander = 0,
        };
    }

    private static bool IsLong(MeanModel model) => model.Length > MeanFit.LongestRefitted;

    // In a long series a start is only roughly fitted, until it has proved worth more.
    private MeanFit First(MeanModel model)
    {
        var fit = MeanFit.Afresh(model);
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

    private IEnumerable<MeanFit> WhiteStarts(MeanModel noise)
    {
        const double LeastShareOfLoud = 0.02;
        const int MostOfLargest = 64;
        const int FarLag = 4;
        const double MostRedness = 3;
        if (limits.MaxSegments == 1)
        {
            yield break;
        }

        // Neighbours differ by the noise alone, but for the few pairs that have a step between them.
        var model = noise with { Degree = 0 };
        var scales = Scales(model);
        var left = KalmanFilter.Smooth(White(model, 1)).Autoregression();
        var variance = RobustVariance(left, scales, lag: 1);
        MeanFit From(Shock[] shocks) => First(White(model, variance) with { Degree = 1, Shocks = shocks });

        // A loud white noise lets in only the largest steps and turns. A quiet one lets in many small steps, if the noise is nearly white.
        var far = RobustVariance(left, scales, left.Length > 8 * FarLag ? FarLag : 1);
        var few = Search(new MeanFit(White(model, Math.Max(4 * far, LeastShareOfLoud)), 0), MostOfLargest);
        if (few.Length > 0)
        {
            yield return From(few);
        }

        var seeds = far < MostRedness * variance ? StepSeeds(left, scales, far) : [];
        if (
            seeds.Length > 0
            && seeds.Length <= Math.Max(4, left.Length / SamplesASeed)
            && seeds.Length < 2 * limits.MaxSegments
        )
        {
            var many = Search(new MeanFit(White(model, 2 * far) with { Shocks = seeds }, 0));
            if (many.Length > 0 && !AreAlike(many, few))
            {
                yield return From(many);
            }
        }
    }

    // Each sample's variance, over that of the quietest piece.
    private static double[] Scales(MeanModel model)
    {
        var quietest = model.Noise.Min(piece => piece.Variance);
        var scales = new double[model.Length];
        foreach (var (piece, extent) in model.Noise.Zip(model.Pieces))
        {
            scales.AsSpan(extent.Start, extent.Length).Fill(piece.Variance / quietest);
        }

        return scales;
    }

    // From the differences of observed neighbours. Where most are zero, as in sparse counts, their mean square has a say.
    private static double RobustVariance(double[] values, double[] scales, int lag)
    {
        const double DeviationsInAMedian = 1.4826;
        const double LeastShare = 0.04;
        int[] observed = [.. Enumerable.Range(0, values.Length).Where(t => !double.IsNaN(values[t]))];
        double[] moves =
        [
            .. observed.Zip(observed.Skip(lag), (from, to) => (values[to] - values[from]) / Math.Sqrt(scales[to])),
        ];
        var meanSquare = Blas.Dot(moves, moves) / moves.Length;
        var median = Quantiles.Of(moves, 0.5);
        var deviation =
            DeviationsInAMedian * Quantiles.Of(Array.ConvertAll(moves, move => Math.Abs(move - median)), 0.5);
        return Math.Max(
            0.5 * (deviation > 0 ? deviation * deviation : LeastShare * meanSquare),
            MeanModel.LeastVariance
        );
    }

    // A running median of five takes out spikes, and leaves steps where they are. The gain counts half, since the noise may be red.
    private Shock[] StepSeeds(double[] values, double[] scales, double variance)
    {
        const int Reach = 2;
        const double Share = 0.5;
        var sums = new double[values.Length + 1];
        var weights = new double[values.Length + 1];
        Span<double> near = stackalloc double[(2 * Reach) + 1];
        for (var t = 0; t < values.Length; t++)
        {
            var count = 0;
            for (var other = Math.Max(t - Reach, 0); other <= Math.Min(t + Reach, values.Length - 1); other++)
            {
                near[count] = values[other];
                count += double.IsNaN(values[other]) ? 0 : 1;
            }

            var weight = double.IsNaN(values[t]) ? 0 : 1 / (variance * scales[t]);
            sums[t + 1] = sums[t] + (weight > 0 ? weight * Quantiles.Of(near[..count], 0.5) : 0);
            weights[t + 1] = weights[t] + weight;
        }

        double Fit(int start, int end) =>
            weights[end] > weights[start] ? Math.Pow(sums[end] - sums[start], 2) / (weights[end] - weights[start]) : 0;
        var seeds = MovingWindows.Seeds(values.Length, Math.Max(limits.MinSegment, 2 * Reach), (start, cut, end) =>
            0.5 * Share * (Fit(start, cut) + Fit(cut, end) - Fit(start, end))
        );
        return [.. seeds.Order().Select(seed => new Shock(seed, ShockKind.Step))];
    }

    private Shock[] Search(MeanFit fit, int most = int.MaxValue)
    {
        var score = new MeanScore(fit, limits.MinSegment, heavyTails, isRough: true);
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
