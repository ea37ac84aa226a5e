using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Search;

namespace SdeCluster.Inference.Partitions.Scores;

/// <summary>
/// A score whose cuts must also beat a drift. Each is first weighed between its own neighbours. But once one step of many is dropped,
/// its neighbours seem to lie in a drift and fall in turn. So a run of doubtful cuts is weighed as a whole, and only where the
/// drift wins is the search free to drop, move and add cuts beside it.
/// </summary>
internal sealed class DriftScore : IChangeScore
{
    // Log odds within this much of even are in doubt.
    private const double Doubtful = 3;

    private readonly IChangeScore _score;
    private readonly int[] _found;
    private readonly double[] _noise;
    private readonly SweepSettings _settings;
    private readonly CancellationToken _cancellation;
    private readonly Dictionary<Extent, CutInDrift> _ofFound = [];
    private readonly List<Extent> _drifting = [];
    private readonly List<int> _kept = [];

    /// <param name="score">Of cuts between stationary noises.</param>
    /// <param name="found">Its cuts.</param>
    /// <param name="noise">NaN where missing.</param>
    /// <param name="settings">Of the sweep.</param>
    /// <param name="cancellation">Is heeded at every window.</param>
    public DriftScore(
        IChangeScore score,
        int[] found,
        double[] noise,
        SweepSettings settings,
        CancellationToken cancellation
    )
    {
        (_score, _found, _noise, _settings, _cancellation) = (score, found, noise, settings, cancellation);
        int[] edges = [0, .. found, noise.Length];
        var own = found
            .Select(
                (_, j) => new Extent(edges[j], edges[j + 2]) is var window ? _ofFound[window] = Weigh(window) : null!
            )
            .ToList();
        var doubtful = own.ConvertAll(cut => cut.IsRivalled && !(LogOddsOf(cut.Factors) > Doubtful));
        for (int first = 0, end = 0; first < found.Length; first = end = Math.Max(end, first + 1))
        {
            while (end < found.Length && doubtful[end])
            {
                end++;
            }

            var (run, cuts) = (
                new Extent(edges[first], edges[Math.Max(end, first + 1) + 1]),
                found[first..Math.Max(end, first + 1)]
            );
            var isLost = end > first && !IsStaircase(run, cuts, own[first..end], sure: doubtful.Count(one => !one));
            _kept.AddRange(isLost ? [] : cuts);
            _drifting.AddRange(isLost || (end == first && own[first].LogOddsOfSides > Doubtful) ? [run] : []);
            HasPlainDrift |=
                (isLost && cuts.Length > 1) || own[first].LogOddsOfSides > Doubtful || (isLost && own[first].IsCycle);
        }
    }

    /// <summary>Somewhere there is a drift that no one cut could stand for.</summary>
    public bool HasPlainDrift { get; }

    /// <summary>Without the rivals.</summary>
    public IChangeScore Still => new SeededScore(_score, _found);

    public bool IsLikelihood => _score.IsLikelihood;

    private bool HasHeavyTails => _settings.Changes != ChangeMethod.Gaussian;

    public IEnumerable<int> Seeds() => _kept;

    /// <summary>A cut that stays is as sure as its rivals left it, but no less likely than not.</summary>
    public double[] LogFactors(Extent window)
    {
        var known = _ofFound.GetValueOrDefault(window);
        if (
            _drifting.Exists(run =>
                Math.Min(run.End, window.End) - Math.Max(run.Start, window.Start) > _settings.MinSegment
            )
        )
        {
            return (known ?? Weigh(window)).Factors;
        }

        return known is { LogOddsOfSides: <= 0 } && LogOddsOf(known.Factors) > 0
            ? known.Factors
            : _score.LogFactors(window);
    }

    // Each cut that is sure makes others likelier than a drift.
    private bool IsStaircase(Extent run, int[] cuts, List<CutInDrift> own, int sure)
    {
        var favour = Math.Log(Math.Max(sure, 1));
        return cuts.Length == 1 || own.Exists(cut => cut.IsCycle)
            ? own.Min(cut => LogOddsOf(cut.Factors)) + favour > 0
            : LogOddsOf(run, cuts) + favour > Math.Max(DriftVerdict.Quick(NoiseIn(run))?.LogOdds ?? 0, 0);
    }

    private CutInDrift Weigh(Extent window)
    {
        _cancellation.ThrowIfCancellationRequested();
        var (factors, samples) = (_score.LogFactors(window), _noise[window.Start..window.End]);
        if (!(LogOddsOf(factors) > -Doubtful) || samples.Count(double.IsFinite) < DriftVerdict.Fewest)
        {
            return new(factors, IsRivalled: false);
        }

        var cut = CutInDrift.Of(
            NoiseIn(window),
            factors,
            _found.Select(place => place - window.Start),
            mayBeWaveform: !IsLikelihood
        );
        return _settings.Lines == LineChoice.Auto && LogOddsOf(cut.Factors) > 0
            ? cut.BesideCycles(samples, HasHeavyTails, _cancellation)
            : cut;
    }

    private NoiseWindow NoiseIn(Extent window) =>
        new(_noise[window.Start..window.End], HasHeavyTails)
        {
            LogPriorOdds = NoiseWindow.LogPriorOddsOf((double)window.Length / _noise.Length, _found.Length + 1),
        };

    private double LogOddsOf(double[] factors) =>
        LogSpace.Sum(factors) + SharedPartition.LogPriorOdds(Math.Max(_found.Length - 1, 0), _noise.Length);

    // Of all these cuts against none, by halves, in the drift's own likelihood. Each may lie as widely as it does between its neighbours.
    private double LogOddsOf(Extent window, int[] cuts)
    {
        if (cuts.Length == 0)
        {
            return 0;
        }

        var middle = cuts.Length / 2;
        var (cut, samples) = (cuts[middle], NoiseIn(window));
        var near = _score.LogFactors(
            new Extent(
                middle > 0 ? cuts[middle - 1] : window.Start,
                middle + 1 < cuts.Length ? cuts[middle + 1] : window.End
            )
        );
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
}
