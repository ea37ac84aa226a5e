using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Partitions.Scores;

/// <summary>A window's cut once it must also beat a noise or a cycle that drifts through the window.</summary>
/// <param name="Factors">As a score gives them.</param>
/// <param name="IsRivalled">One of those explains the window better than standing still, and has lowered the factors.</param>
internal sealed record CutInDrift(double[] Factors, bool IsRivalled)
{
    private const int MostPlaces = 8;

    // No search of the orders would make up so many nats.
    private const double Plain = 30;

    // By which another score may fit worse and still be preferred.
    private const double Slack = 3;

    // Of the innovations, in deviations of the samples.
    private const double CleanScale = 0.003;

    /// <summary>The log odds that the noise drifts on the cut's sides too. If they are positive, it was weighed and placed as a step in that drift.</summary>
    public double LogOddsOfSides { get; private init; } = double.NegativeInfinity;

    /// <summary>A cycle that moves through the window is the strongest rival.</summary>
    public bool IsCycle { get; private init; }

    private bool MayBeCycle { get; init; }

    /// <param name="window">Its noise.</param>
    /// <param name="factors">Of a cut between still sides.</param>
    /// <param name="places">Where else a step is worth trying, beside the top of those.</param>
    /// <param name="mayBeWaveform">The score found dependent innovations, and only a drift that accounts for that is a rival.</param>
    public static CutInDrift Of(NoiseWindow window, double[] factors, IEnumerable<int> places, bool mayBeWaveform)
    {
        var top = Array.IndexOf(factors, factors.Max());
        if (DriftVerdict.Quick(window) is not { } whole || Stepping(whole, top) is not { } cut)
        {
            return new(factors, IsRivalled: false);
        }

        // A glide without noise is a waveform too, and is all but predicted by a drifting filter.
        if (mayBeWaveform && NoiseCheck.Of(Array.FindAll(cut.Moving[0].Scores(), double.IsFinite), []).IsDependent)
        {
            return new(factors, IsRivalled: false)
            {
                MayBeCycle = cut.LogOdds > 0 && cut.Moving[0].Fit.Curves[0].Average() < Math.Log(CleanScale),
            };
        }

        if (cut.IsSuggestive || whole.OfMoving > Math.Max(cut.OfStill - Plain, whole.OfStill))
        {
            var likely = places
                .Where(at => at > 0 && at < factors.Length && double.IsFinite(factors[at]))
                .OrderByDescending(at => factors[at]);
            (whole, cut) = Closely(whole.Thorough(), cut, likely.Take(MostPlaces).Append(top).Distinct());
        }

        // The score may know a better model of two still sides than these, as of a tone.
        var isSmall = cut.LogEvidence - whole.LogEvidence < 2 * Plain;
        if (cut.LogOdds > 0 && cut.OfMoving - whole.OfStill > factors[top] - Slack)
        {
            return new(WithinDrift(whole, cut, factors), IsRivalled: true)
            {
                LogOddsOfSides = cut.LogOdds,
                MayBeCycle = true,
            };
        }

        var ofNoise =
            Math.Max(cut.LogEvidence, whole.OfStill + (whole.LogOdds > 0 ? 0 : factors[top])) - whole.OfMoving;
        return new CutInDrift(factors, IsRivalled: false)
        {
            MayBeCycle =
                isSmall
                && !mayBeWaveform
                && PilotCycles.StrongestLine(Array.ConvertAll(window.Samples, value => double.IsNaN(value) ? 0 : value))
                    is not null,
        }.Beside(ofNoise);
    }

    /// <summary>An ARMA process follows a clean tone too poorly to be its rival.</summary>
    public CutInDrift BesideCycles(double[] samples, bool hasHeavyTails, CancellationToken cancellation)
    {
        var top = Array.IndexOf(Factors, Factors.Max());
        var ofCycle = MayBeCycle
            ? MovingCycles.LogFactorOfCut(samples, top, hasHeavyTails, cancellation)
            : double.PositiveInfinity;
        return Beside(ofCycle) with { IsCycle = ofCycle < Factors[top] };
    }

    // Given the cut's log Bayes factor against one more rival. The odds against it add up.
    private CutInDrift Beside(double logFactor)
    {
        var ofRival = Factors.Max() - logFactor;
        var discount = LogSpace.Sum(0, ofRival);
        return this with
        {
            Factors = Array.ConvertAll(Factors, factor => factor - discount),
            IsRivalled = IsRivalled || ofRival > 0,
        };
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
