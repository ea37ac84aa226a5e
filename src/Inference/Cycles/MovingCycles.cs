using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using SdeCluster.Inference.Drift;

namespace SdeCluster.Inference.Cycles;

/// <summary>
/// Finds a segment's cycles, steady or moving. One that glides far shows first as a noise that drifts, and is then sought along the
/// ridges of the spectrogram. One that moves a little is found as a steady line, perhaps with a few weaker ones beside it.
/// </summary>
internal sealed class MovingCycles(
    double[] samples,
    int[] missing,
    bool mayMove,
    bool hasHeavyTails,
    CancellationToken cancellation
)
{
    private const int MostGlides = 4;
    private const double Credible = 3;

    // In Fourier frequencies.
    private static readonly double[] s_reaches = [0, 3, 8, 20];

    // In which a wavering tone's phase is read.
    private static readonly int[] s_blocks = [8, 32];

    // By each cycle's harmonics, which a new description of it keeps.
    private readonly Dictionary<Harmonic[], double> _odds = [];
    private readonly ConditionalWeakTable<CycleFit, InDrift> _rivals = [];
    private readonly Lazy<PathFitter> _fitter = new(() => new PathFitter(samples.Length, missing));

    /// <summary>The periods that the user gave and that are less likely than not.</summary>
    public IReadOnlyList<(CycleFit Fit, double LogOdds)> Refuted { get; private set; } = [];

    /// <summary>The fit, and the log odds of each of its cycles.</summary>
    /// <param name="known">Frequencies to try as they are, without harmonics.</param>
    public (CycleFit Fit, double[] LogOdds) Run(List<Cycle> known)
    {
        var isLong = samples.Length - missing.Length >= DriftVerdict.Fewest;
        var (glides, ofGlides, drifts) = mayMove && isLong ? Glides() : (new CycleFit([], samples, missing), [], false);
        var search = new CycleSearch(glides.Residual, missing, cancellation);
        var (fit, logOdds) = search.Run(known);
        Refuted = search.Refuted;
        fit = ofGlides.Count == 0 ? fit : new CycleFit([.. glides.Cycles, .. fit.Cycles], fit.Residual, missing);
        fit.Cycles.Zip(ofGlides.Concat(logOdds)).ToList().ForEach(pair => _odds[pair.First.Harmonics] = pair.Second);
        if (isLong)
        {
            fit = drifts ? WithoutStandIns(fit) : fit;
            fit = Loosened(mayMove ? WithFading(fit) : fit);
        }

        return (fit, Array.ConvertAll(fit.Cycles, cycle => _odds[cycle.Harmonics]));
    }

    /// <summary>The log Bayes factor of a cut, with cycles on each side, against a cycle that moves through it. Infinite if none does.</summary>
    /// <param name="noise">NaN where missing.</param>
    /// <param name="cut">The number of samples before it.</param>
    /// <param name="hasHeavyTails">Whether the innovations may have them.</param>
    /// <param name="cancellation">Is heeded at every trial.</param>
    public static double LogFactorOfCut(double[] noise, int cut, bool hasHeavyTails, CancellationToken cancellation)
    {
        // What the sides pay for a noise and a frequency each, which a mere step in a tone would share.
        const double Shared = 10;
        CycleFit Fitted(double[] part) =>
            new MovingCycles(
                Array.ConvertAll(part, value => double.IsNaN(value) ? 0 : value),
                [.. Enumerable.Range(0, part.Length).Where(t => double.IsNaN(part[t]))],
                mayMove: true,
                hasHeavyTails,
                cancellation
            )
                .Run([])
                .Fit;

        // Among many loud lines no one is likely to matter, and each search would be long.
        const int MostLoudLines = 4;
        var tapered = new CycleGrower(noise.Length, []).Tapered(
            Array.ConvertAll(noise, value => double.IsNaN(value) ? 0 : value)
        );
        if (Scan.Tapered(tapered).Summits(2 * Math.Log(noise.Length), 0).Count > MostLoudLines)
        {
            return double.PositiveInfinity;
        }

        var whole = Fitted(noise);
        if (whole.Cycles.All(cycle => cycle.Path is null))
        {
            return double.PositiveInfinity;
        }

        // What a path leaves of a clean glide is the path's own error, which two shorter ones would always lessen.
        const double ShareOfError = 1e-5;
        var (left, given) = (
            noise.Zip(whole.Residual).Where(pair => !double.IsNaN(pair.First)).Select(pair => pair.Second),
            noise.Where(double.IsFinite)
        );
        return left.PopulationVariance() < ShareOfError * given.PopulationVariance()
            ? -CycleOdds.Decisive
            // A score leaves out the cost of a level and a variance.
            : Fitted(noise[..cut]).Score + Fitted(noise[cut..]).Score - whole.Score + Shared - Math.Log(noise.Length);
    }

    /// <summary>The cycles whose frequencies move far, their log odds, and whether the noise that they leave seems to drift.</summary>
    private (CycleFit Fit, List<double> LogOdds, bool Drifts) Glides()
    {
        var (fit, logOdds) = (new CycleFit([], samples, missing), new List<double>());
        while (
            fit.Cycles.Length < MostGlides
            && Rival(fit).Drifts.Value
            && Glide(fit) is { } more
            && LogOdds(more, fit) is > 0 and var odds
        )
        {
            logOdds.Add(odds);
            fit = more;
        }

        return (fit, logOdds, Rival(fit).Drifts.Value);
    }

    private static double Strength(Cycle cycle) => cycle.Harmonics.Sum(harmonic => harmonic.Strength);

    private double[] Zeroed(double[] values)
    {
        double[] zeroed = [.. values];
        Array.ForEach(missing, t => zeroed[t] = 0);
        return zeroed;
    }

    // A fit's last cycle must pay in a long autoregression, and in a noise that may drift and have heavy tails. If it is one line that
    // keeps near a frequency, it must also beat a narrow peak there.
    private double LogOdds(CycleFit moved, CycleFit before)
    {
        var (cycle, logOdds) = (moved.Cycles[^1], moved.Score - before.Score);
        var mayBePeak =
            cycle.Fixing == Fixing.None
            && Span(cycle) < s_reaches[^1]
            && cycle.Strongest.Strength > 0.8 * Strength(cycle);
        logOdds =
            logOdds > 0 && mayBePeak
                ? Math.Min(logOdds, Wander.At(moved, cycle.Seen(cycle.Strongest))?.LogOdds(cycle) ?? 0)
                : logOdds;
        return logOdds > 0 ? Math.Min(logOdds, Rival(moved).Score - Rival(before).Score) : logOdds;
    }

    // How far a cycle's frequency moves, in Fourier frequencies.
    private double Span(Cycle cycle) =>
        cycle.Path!.Frequencies(cycle.Frequency, _fitter.Value.Knots) is var path
            ? (path.Max() - path.Min()) * samples.Length
            : 0;

    private InDrift Rival(CycleFit fit)
    {
        cancellation.ThrowIfCancellationRequested();
        return _rivals.GetValue(fit, InSecondNoise);
    }

    // A peak that glides, or a loud stretch, can be taken for lines.
    private CycleFit WithoutStandIns(CycleFit fit)
    {
        var ranked = fit
            .Cycles.Where(cycle => cycle is { Path: null, Fixing: not Fixing.Given })
            .OrderByDescending(Strength)
            .ToList();
        List<CycleFit> rivals = [fit];
        for (var kept = 0; kept < ranked.Count; kept = Math.Max(2 * kept, 1))
        {
            rivals.Add(fit.Without(ranked.Skip(kept)));
        }

        return rivals.Count == 1 ? fit : rivals.MaxBy(fewer => Rival(fewer).Score + fewer.SavedOver(fit))!;
    }

    // A tone that fades or wavers has lost to a narrow peak as a steady line, and may yet beat it as a moving one.
    private CycleFit WithFading(CycleFit fit)
    {
        if (Loudest(fit, 2 * Math.Log(samples.Length)) is not { } loudest)
        {
            return fit;
        }

        var moved = Best(fit, Near(fit, loudest));
        if (moved is null || LogOdds(moved, fit) is not (> Credible and var logOdds))
        {
            return fit;
        }

        _odds[moved.Cycles[^1].Harmonics] = logOdds;
        return moved;
    }

    private double? Loudest(CycleFit fit, double leastRatio) =>
        Scan.Tapered(new CycleGrower(samples.Length, missing).Tapered(fit.Residual))
            .Summits(leastRatio, 0)
            .Where(summit => !fit.IsTaken(summit.Frequency))
            .OrderByDescending(summit => summit.Power)
            .Select(summit => (double?)summit.Frequency)
            .FirstOrDefault();

    private IEnumerable<Cycle> Near(CycleFit fit, double frequency) =>
        s_blocks.Select(blocks => Ridge.Near(Zeroed(fit.Residual), frequency, blocks, _fitter.Value.Knots));

    // The best width of a frame is about the root of the time in which a frequency moves by one cycle a sample.
    private CycleFit? Glide(CycleFit others)
    {
        var (fitter, zeroed) = (_fitter.Value, Zeroed(others.Residual));
        var width = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)Math.Sqrt(0.5 * samples.Length));
        bool IsFar(Cycle cycle) => Span(cycle) > s_reaches[^2];
        var seeds = ((int[])[width, 2 * width, 4 * width]).Select(frame =>
            Ridge.Loudest(zeroed, Math.Max(frame, 16), fitter.Knots)
        );
        if (
            Best(others, seeds.OfType<Cycle>()) is not { } best
            || !(best.Score > others.Score)
            || !IsFar(best.Cycles[^1])
        )
        {
            return null;
        }

        // Where a tone is faint, its ridge strays into the noise.
        var (cycle, path) = (best.Cycles[^1], best.Cycles[^1].Path!);
        var loudest = path.Frequencies(cycle.Frequency, fitter.Knots)
            .Zip(path.LogGain, (frequency, logGain) => (Frequency: frequency, Weight: Math.Exp(4 * logGain)))
            .ToList();
        var near = Best(
            others,
            Near(others, loudest.Sum(one => one.Frequency * one.Weight) / loudest.Sum(one => one.Weight))
        );
        return near?.Score > best.Score - Credible && !IsFar(near.Cycles[^1]) ? null : best;
    }

    private CycleFit? Best(CycleFit others, IEnumerable<Cycle> seeds) =>
        seeds
            .Select(seed =>
            {
                cancellation.ThrowIfCancellationRequested();
                return _fitter.Value.Fit(others, seed);
            })
            .OfType<CycleFit>()
            .MaxBy(fit => fit.Score);

    // Each steady cycle in turn, the strongest first. The edges of one that folds over would seem to wander.
    private CycleFit Loosened(CycleFit fit)
    {
        foreach (
            var cycle in fit
                .Cycles.Where(cycle => cycle is { Path: null, Folds: false })
                .OrderByDescending(Strength)
                .ToList()
        )
        {
            cancellation.ThrowIfCancellationRequested();
            if (!fit.Cycles.Contains(cycle))
            {
                continue;
            }

            var (probability, deviation) = _fitter.Value.Weigh(fit, cycle);
            var moved = mayMove ? Moved(fit, cycle, isSuggested: probability > 0.5) : null;
            if (moved is not null && LogOdds(moved, fit) > Credible)
            {
                (fit, _odds[moved.Cycles[^1].Harmonics]) = (moved, _odds[cycle.Harmonics]);
            }
            else
            {
                fit = fit.Renaming(cycle, cycle with { DriftProbability = probability, DriftDeviation = deviation });
            }
        }

        // A line may have stood for no more than another's drift.
        foreach (
            var cycle in fit.Cycles.Any(cycle => cycle.Path is not null) ? fit.Cycles.OrderBy(Strength).ToList() : []
        )
        {
            if (
                cycle is { Path: null, Fixing: not Fixing.Given }
                && !((_odds[cycle.Harmonics] = CycleOdds.Of(fit, cycle)) > 0)
            )
            {
                fit = fit.Without(cycle);
            }
        }

        return fit;
    }

    private CycleFit? Moved(CycleFit fit, Cycle cycle, bool isSuggested)
    {
        double Distance(Cycle other) =>
            Enumerable.Range(1, cycle.Highest).Min(k => Math.Abs((k * cycle.Frequency) - other.Seen(other.Strongest)))
            * samples.Length;
        var weaker = fit
            .Cycles.Where(other => other is { Path: null, Fixing: Fixing.None } && Strength(other) < Strength(cycle))
            .ToList();
        return s_reaches
            .Select(reach => (Reach: reach, Group: weaker.FindAll(other => Distance(other) < reach)))
            .DistinctBy(one => one.Group.Count)
            .Where(one => isSuggested || one.Group.Count > 0)
            .Select(one =>
            {
                var others = fit.Without(one.Group.Append(cycle));
                var isLone = cycle is { Highest: 1, Fixing: Fixing.None } && one.Group.Count > 0;
                return Best(
                    others,
                    [
                        isLone
                            ? Ridge.Near(
                                Zeroed(others.Residual),
                                cycle.Frequency,
                                4 * (int)one.Reach,
                                _fitter.Value.Knots
                            )
                            : cycle with
                            {
                                Path = _fitter.Value.Still,
                            },
                    ]
                );
            })
            .OfType<CycleFit>()
            .MaxBy(moved => moved.Score);
    }

    private InDrift InSecondNoise(CycleFit fit)
    {
        double[] residual = [.. fit.Residual];
        Array.ForEach(missing, t => residual[t] = double.NaN);
        var window = new NoiseWindow(residual, hasHeavyTails);
        var verdict = DriftVerdict.Quick(window);
        var ofNoise = (verdict?.LogEvidence ?? 0) - ((samples.Length - missing.Length) * Math.Log(window.Deviation));
        return new(
            fit.Score - fit.Noise.LogEvidence + ofNoise,
            new(() => verdict?.LogOdds > 0 && verdict.Checked().LogOdds > 0)
        );
    }

    private sealed record InDrift(double Score, Lazy<bool> Drifts);
}
