using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Search;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Partitions.Scores;

/// <summary>
/// Gives a score's cuts further rivals: a noise, a slow band or a cycle that drifts through the window. A cut must beat them all. Where
/// the noise drifts on its two sides as well, it is weighed and placed as a step in that drift.
/// </summary>
/// <param name="score">Of cuts between stationary noises.</param>
/// <param name="seeds">The cuts that it found.</param>
/// <param name="noise">NaN where missing.</param>
/// <param name="settings">Of the sweep.</param>
/// <param name="cancellation">Is heeded at every trial of a cycle.</param>
internal sealed class DriftScore(
    IChangeScore score,
    int[] seeds,
    double[] noise,
    SweepSettings settings,
    CancellationToken cancellation
) : IChangeScore
{
    private const int MostPlaces = 8;

    // No search of the orders would make up so many nats.
    private const double Plain = 30;

    // Log odds within this much of even are in doubt.
    private const double Doubtful = 3;

    private readonly Dictionary<Extent, (double[] Factors, bool Drifts)> _weighed = [];
    private readonly List<Extent> _staircases = [];

    public bool IsLikelihood => score.IsLikelihood;

    /// <summary>Some window has had a drift that no one cut could stand for.</summary>
    public bool HasSeenDrift { get; private set; }

    /// <summary>Without the rivals.</summary>
    public IChangeScore Still => new SeededScore(score, seeds);

    private bool HasHeavyTails => settings.Changes != ChangeMethod.Gaussian;

    /// <summary>Cuts in a drift that are each in doubt would hold each other up, so they must be found again.</summary>
    public IEnumerable<int> Seeds()
    {
        int[] edges = [0, .. seeds, noise.Length];
        bool IsKept(int cut, int j)
        {
            var window = new Extent(edges[j], edges[j + 2]);
            return IsInStaircase(window)
                || (_weighed[window] = Weigh(window)) is (_, false)
                || LogOddsOf(_weighed[window].Factors) > Doubtful;
        }

        return [.. seeds.Where(IsKept)];
    }

    public double[] LogFactors(Extent window) =>
        IsInStaircase(window)
            ? score.LogFactors(window)
            : (_weighed.Remove(window, out var known) ? known : Weigh(window)).Factors;

    /// <summary>
    /// Once one cut of many is lost, its neighbours seem to lie in a drift, and fall in turn. So the cuts that a stretch has lost are weighed
    /// together against its drift. Each cut that stands makes them likelier. If they win they have no more rivals, and the search
    /// must run again.
    /// </summary>
    public bool RestoresStaircases(Extent[] stretches)
    {
        var margin = settings.ShortestSegment;
        _staircases.AddRange([
            .. stretches.Where(stretch =>
                Array.FindAll(seeds, seed => seed >= stretch.Start + margin && seed <= stretch.End - margin)
                    is [_, ..] lost
                && (lost.Length > 1 || stretches.Length > 2)
                && LogOddsOf(stretch, lost) + Math.Log(Math.Max(stretches.Length - 1, 1))
                    > Math.Max(DriftVerdict.Quick(NoiseIn(stretch))?.LogOdds ?? 0, 0)
            ),
        ]);
        return _staircases.Count > 0;
    }

    private bool IsInStaircase(Extent window) =>
        _staircases.Exists(run =>
            run.Start - settings.ShortestSegment < window.Start && window.End < run.End + settings.ShortestSegment
        );

    private NoiseWindow NoiseIn(Extent window) =>
        new(noise[window.Start..window.End], HasHeavyTails)
        {
            LogPriorOdds = NoiseWindow.LogPriorOddsOf((double)window.Length / noise.Length, seeds.Length + 1),
        };

    // Of all these cuts against none, by halves. Each may lie as widely as it does between its own neighbours.
    private double LogOddsOf(Extent window, int[] cuts)
    {
        if (cuts.Length == 0)
        {
            return 0;
        }

        var middle = cuts.Length / 2;
        var (cut, own) = (
            cuts[middle],
            new Extent(
                middle > 0 ? cuts[middle - 1] : window.Start,
                middle + 1 < cuts.Length ? cuts[middle + 1] : window.End
            )
        );
        var (near, samples) = (score.LogFactors(own), NoiseIn(window));
        var still = samples.Still();
        var stepping = still is null
            ? null
            : samples.SteppingAt(cut - window.Start).Fit(still.Orders, drifts: false, still);
        return (stepping?.LogEvidence - still?.LogEvidence ?? 0)
            + LogOddsOf(near)
            - near.Max()
            + LogOddsOf(window with { End = cut }, cuts[..middle])
            + LogOddsOf(window with { Start = cut }, cuts[(middle + 1)..]);
    }

    private double LogOddsOf(double[] factors) =>
        LogSpace.Sum(factors) + SharedPartition.LogPriorOdds(seeds.Length, noise.Length);

    private (double[] Factors, bool Drifts) Weigh(Extent window)
    {
        var factors = score.LogFactors(window);
        var top = Array.IndexOf(factors, factors.Max());
        if (
            !(LogOddsOf(factors) > -Doubtful)
            || noise[window.Start..window.End].Count(double.IsFinite) < DriftVerdict.Fewest
            || DriftVerdict.Quick(NoiseIn(window)) is not { } whole
            || Stepping(whole, top) is not { } cut
        )
        {
            return (factors, false);
        }

        if (cut.IsSuggestive || whole.OfMoving > Math.Max(cut.OfStill - Plain, whole.OfStill))
        {
            var places = seeds
                .Select(seed => seed - window.Start)
                .Where(at => at > 0 && at < window.Length && double.IsFinite(factors[at]));
            (whole, cut) = Closely(
                whole.Thorough(),
                cut,
                places.OrderByDescending(at => factors[at]).Take(MostPlaces).Append(top).Distinct()
            );
        }

        // The score may know a better model of two still sides than these, as of a tone.
        var sidesDrift = cut.LogOdds > 0 && cut.OfMoving - whole.OfStill > factors[top] - Doubtful;
        factors = sidesDrift ? WithinDrift(whole, cut, factors) : factors;
        top = Array.IndexOf(factors, factors.Max());

        // Each is the log Bayes factor of the cut against one rival, and the odds against it add up.
        var seen = cut.LogEvidence - whole.LogEvidence;
        var ofNoise = sidesDrift
            ? double.PositiveInfinity
            : Math.Max(cut.LogEvidence, whole.OfStill + (whole.LogOdds > 0 ? 0 : factors[top])) - whole.OfMoving;
        var band = seen < Plain ? SlowBand.In(whole).FirstOrDefault(one => one.LogOdds > 0) : null;
        var ofBand = Math.Max(seen, 0) + band?.LogFactorOfStep((double)top / window.Length) ?? double.PositiveInfinity;
        double[] Beside(params double[] rivals) =>
            LogSpace.Sum([0, .. rivals.Select(rival => factors[top] - rival)]) is var discount
                ? Array.ConvertAll(factors, factor => factor - discount)
                : [];

        var samples = noise[window.Start..window.End];
        var mayBeCycle =
            settings.Lines == LineChoice.Auto
            && LogOddsOf(Beside(ofNoise, ofBand)) > 0
            && (
                sidesDrift
                || (
                    IsLikelihood
                    && seen < 2 * Plain
                    && PilotCycles.StrongestLine(Array.ConvertAll(samples, value => double.IsNaN(value) ? 0 : value))
                        is not null
                )
            );
        var ofCycle = mayBeCycle
            ? MovingCycles.LogFactorOfCut(samples, top, HasHeavyTails, cancellation)
            : double.PositiveInfinity;
        HasSeenDrift |= sidesDrift || ofCycle < 0;
        return (
            Beside(ofNoise, ofBand, ofCycle),
            sidesDrift || Math.Min(ofNoise, Math.Min(ofBand, ofCycle)) < factors[top]
        );
    }

    private static int PlaceOf(DriftVerdict cut) => cut.Window.Edges[cut.Window.Step!.Value];

    private static DriftVerdict? Stepping(DriftVerdict like, int place) =>
        DriftVerdict.Like(like.Window.SteppingAt(place), like.Still[0], like.Moving[0]);

    private static (DriftVerdict Whole, DriftVerdict Cut) Closely(
        DriftVerdict whole,
        DriftVerdict quick,
        IEnumerable<int> places
    )
    {
        var like = whole with { Still = whole.Moving };
        var cut = places
            .Select(place => Stepping(like, place))
            .OfType<DriftVerdict>()
            .MaxBy(verdict => verdict.LogEvidence)
            ?? quick;
        var still = PlaceOf(cut) == PlaceOf(quick) ? quick.Still[0] : cut.Still[0];
        cut = (
            cut with
            {
                Still = cut.Window.Search(drifts: false, still.LogEvidence > cut.OfStill ? still : cut.Still[0]),
            }
        ).Checked();
        return (whole.In(cut.Window), cut);
    }

    // Each place is weighed with the curves on both sides held as they were fitted.
    private static double[] WithinDrift(DriftVerdict whole, DriftVerdict cut, double[] allowed)
    {
        var profile = Profile(cut, allowed);
        var best = Array.IndexOf(profile, profile.Max());
        if (
            profile[best] > 1
            && DriftVerdict.Like(whole.Window.SteppingAt(best), cut.Still[0], cut.Moving[0]) is { } moved
            && moved.LogEvidence > cut.LogEvidence
        )
        {
            (cut, profile) = (moved, Profile(moved, allowed));
        }

        return Array.ConvertAll(profile, gain => gain + cut.LogEvidence - whole.LogEvidence);
    }

    private static double[] Profile(DriftVerdict cut, double[] allowed)
    {
        var fit = cut.Moving[0];
        var (before, after) = (
            fit.Model.LogDensities(NoiseWindow.Side(fit, isAfter: false)),
            fit.Model.LogDensities(NoiseWindow.Side(fit, isAfter: true))
        );
        var sums = new double[allowed.Length];
        for (var t = 1; t < sums.Length; t++)
        {
            sums[t] = sums[t - 1] + before[t - 1] - after[t - 1];
        }

        var own = sums[PlaceOf(cut)];
        return
        [
            .. sums.Zip(allowed, (sum, factor) =>
                double.IsFinite(factor) && double.IsFinite(sum - own) ? sum - own : double.NegativeInfinity
            ),
        ];
    }
}
