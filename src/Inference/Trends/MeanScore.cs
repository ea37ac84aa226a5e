using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Search;

namespace SdeCluster.Inference.Trends;

/// <summary>
/// Weighs a step or a turn of the mean. A rough score takes the noise as known, and reads a window by itself. But a noise that was
/// fitted with a shock in place flatters it, and one fitted without hides it. So a full score fits the noise and the trend again, with
/// the shock and without, on the window and the samples around it.
/// </summary>
/// <param name="fit">Its shocks are the seeds.</param>
/// <param name="shortest">The fewest samples on either side of a cut.</param>
/// <param name="heavyTails">Whether the innovations may have them.</param>
/// <param name="isRough">Leaves the fitting out.</param>
internal sealed class MeanScore(MeanFit fit, int shortest, bool heavyTails, bool isRough) : IChangeScore
{
    // So many samples on each side of a window help to fit its noise.
    private const int Margin = 600;

    // A place that beats the guess by this many nats gets a fit of its own.
    private const double WorthRefitting = 2;

    private static readonly ShockKind[] s_kinds = [ShockKind.Step, ShockKind.Turn, ShockKind.Step | ShockKind.Turn];
    private static readonly double[] s_shares = Array.ConvertAll(s_kinds, kind => Math.Exp(MeanModel.LogShare(kind)));

    private readonly MeanModel _model = fit.Model;
    private readonly bool _hasTurns = Array.Exists(fit.Model.Shocks, shock => shock.Kind.HasFlag(ShockKind.Turn));
    private readonly double[] _columns =
        fit.Model.Columns == 0 ? new double[fit.Model.Length] : KalmanFilter.Smooth(fit.Model).Columns();
    private readonly Dictionary<Extent, Shock> _likeliest = [];
    private readonly Dictionary<(Extent, Shock?), double> _evidences = [];
    private Comparison? _latest;

    /// <summary>Otherwise only a window that holds one of the fit's shocks can be cut.</summary>
    public bool MayAdd { get; init; } = true;

    /// <summary>The fit has no trend yet, so even in a long series each window is tried with a slope.</summary>
    public bool TriesSlopes { get; init; }

    public bool IsLikelihood => MayAdd;

    public IEnumerable<int> Seeds() => _model.Shocks.Select(shock => shock.Position);

    public double[] LogFactors(Extent window)
    {
        if (
            !MayAdd
            && !Array.Exists(_model.Shocks, shock =>
                shock.Position > window.Start + shortest - 1 && shock.Position <= window.End - shortest
            )
        )
        {
            _likeliest[window] = new Shock(window.Start, ShockKind.Step);
            return [.. Enumerable.Repeat(double.NegativeInfinity, window.Length)];
        }

        var (factors, best) = Rough(window);
        if (!isRough && factors.Max() > -2)
        {
            var guess = best;
            (factors, best) = Refitted(window).Scan(guess);
            if (
                best.Kind != guess.Kind
                || factors[best.Position - window.Start] > factors[guess.Position - window.Start] + WorthRefitting
            )
            {
                (factors, best) = Refitted(window).Scan(best);
            }
        }

        _likeliest[window] = best;
        return factors;
    }

    public double? ExactLogFactor(Extent window, int position)
    {
        var nearest = _model
            .Shocks.DefaultIfEmpty(new Shock(position, ShockKind.Step))
            .MinBy(shock => Math.Abs(shock.Position - position));
        return isRough ? null : Refitted(window).LogFactor(nearest with { Position = position });
    }

    /// <summary>The shocks at a partition's cuts, each of its likeliest kind.</summary>
    public Shock[] ShocksAt(int[] cuts)
    {
        var segments = Extent.Between(cuts, _model.Length);
        Shock At(Extent before, Extent after)
        {
            var window = before with { End = after.End };
            if (!_likeliest.ContainsKey(window))
            {
                LogFactors(window);
            }

            return _likeliest[window] with
            {
                Position = before.End,
            };
        }

        return [.. segments.Zip(segments.Skip(1), At)];
    }

    // The window may or may not have a slope of its own, beyond that of the trend. In a long series only the likelier is tried.
    private (double[] Factors, Shock Best) Rough(Extent window)
    {
        var flat = _model.Within(window, _columns) with { Shocks = [] };
        var ofSlope = _hasTurns ? 0.9 : 0.1;
        if (_model.Length > MeanFit.LongestRefitted && !TriesSlopes)
        {
            return Read(
                [KalmanFilter.Smooth(flat with { Degree = _hasTurns ? 1 : 0 }, scan: true)],
                [0],
                window,
                window.Start
            );
        }

        Smoothed[] scans =
        [
            KalmanFilter.Smooth(flat, scan: true),
            KalmanFilter.Smooth(flat with { Degree = 1 }, scan: true),
        ];
        var logWeights = LogSpace.Normalise([
            scans[0].LogLikelihood + Math.Log(1 - ofSlope),
            scans[1].LogLikelihood + Math.Log(ofSlope),
        ]);
        return Read(scans, logWeights, window, window.Start);
    }

    private Comparison Refitted(Extent window)
    {
        if (_latest?.Window != window)
        {
            var extent = new Extent(Math.Max(window.Start - Margin, 0), Math.Min(window.End + Margin, _model.Length));
            var others = Beside(window).Where(shock => shock.Position > extent.Start && shock.Position < extent.End);
            var model = extent.Length == _model.Length ? _model : _model.Within(extent, _columns);
            _latest = new Comparison(
                this,
                window,
                extent.Start,
                model with
                {
                    Shocks = [.. others.Select(shock => shock with { Position = shock.Position - extent.Start })],
                }
            );
        }

        return _latest;
    }

    private MeanFit Fitted(MeanModel start, bool anyTrend)
    {
        var first = MeanFit.Of(start);
        var refined =
            start.Length > MeanFit.LongestRefitted ? (heavyTails ? first.Reweighed().Reweighed() : first)
            : anyTrend ? first.RefinedWithAnyTrend(heavyTails)
            : first.Refined(heavyTails);
        return refined.Regrown();
    }

    // The shocks outside a window, and those at its ends. The search may have moved or added those since the fit.
    private IEnumerable<Shock> Beside(Extent window)
    {
        int[] ends = [.. new[] { window.Start, window.End }.Where(end => end > 0 && end < _model.Length)];
        var nearest = Array.ConvertAll(ends, end =>
            _model
                .Shocks.Where(shock => 2 * Math.Abs(shock.Position - end) < window.Length)
                .DefaultIfEmpty(new Shock(end, s_kinds[^1]))
                .MinBy(shock => Math.Abs(shock.Position - end))
        );
        return _model
            .Shocks.Except(nearest)
            .Where(shock => shock.Position < window.Start || shock.Position > window.End)
            .Concat(nearest.Zip(ends, (shock, end) => shock with { Position = end }))
            .OrderBy(shock => shock.Position);
    }

    // Averages the kinds of shock, and the scans by their posterior weights.
    [MethodImpl(Lanes.Hot)]
    private (double[] Factors, Shock Best) Read(Smoothed[] scans, double[] logWeights, Extent window, int origin)
    {
        const double Negligible = 12;
        var factors = new double[window.Length];
        Array.Fill(factors, double.NegativeInfinity);
        var (ofStep, ofTurn) = (_model.StepVariance, _model.TurnVariance(window.Length));
        Span<(double Exponent, double Determinant)> terms = stackalloc (double, double)[scans.Length * s_kinds.Length];
        Span<double> byKind = stackalloc double[s_kinds.Length];
        var best = new Shock(window.Start + (window.Length / 2), ShockKind.Step);
        var highest = double.NegativeInfinity;
        for (var i = shortest; i <= window.Length - shortest; i++)
        {
            var top = double.NegativeInfinity;
            for (var s = 0; s < scans.Length; s++)
            {
                var score = scans[s].Scores![window.Start - origin + i];
                for (var k = 0; k < s_kinds.Length; k++)
                {
                    var (exponent, determinant) = score.Factor(k == 1 ? 0 : ofStep, k == 0 ? 0 : ofTurn);
                    terms[(s * s_kinds.Length) + k] = (exponent + logWeights[s], determinant);
                    top = Math.Max(top, exponent + logWeights[s]);
                }
            }

            byKind.Clear();
            for (var j = 0; j < terms.Length; j++)
            {
                var below = terms[j].Exponent - top;
                byKind[j % s_kinds.Length] +=
                    below < -2 * Negligible
                        ? 0
                        : s_shares[j % s_kinds.Length] * Math.Exp(below) / Math.Sqrt(terms[j].Determinant);
            }

            factors[i] = double.IsFinite(top)
                ? top + Math.Log(byKind[0] + byKind[1] + byKind[2])
                : double.NegativeInfinity;
            if (factors[i] > highest)
            {
                highest = factors[i];
                best = new Shock(
                    window.Start + i,
                    s_kinds[byKind.IndexOf(Math.Max(byKind[0], Math.Max(byKind[1], byKind[2])))]
                );
            }
        }

        var places = factors.Sum(factor => factor > highest - Negligible ? Math.Exp(factor - highest) : 0);
        return (factors, best with { LogPlaces = Math.Log(Math.Max(places, 1)) });
    }

    /// <summary>The fits with and without one shock in a window. The model starts at the origin, and has the shocks beside the window.</summary>
    private sealed record Comparison(MeanScore Score, Extent Window, int Origin, MeanModel Model)
    {
        public double LogFactor(Shock shock) =>
            Remembered(shock with { LogPlaces = 0 }, () => With(shock))
            - Remembered(null, () => Score.Fitted(Model, anyTrend: true));

        // The scan has the shape of the factors, and the two fits their height.
        public (double[] Factors, Shock Best) Scan(Shock guess)
        {
            var with = With(guess);
            Score._evidences[(Window, guess with { LogPlaces = 0 })] = LogEvidenceOf(with);
            var bare = KalmanFilter.Smooth(with.Model with { Shocks = Model.Shocks }, scan: true);
            var (factors, best) = Score.Read([bare], [0], Window, Origin);
            var underOneNoise =
                KalmanFilter.Filter(with.Model).LogLikelihood - bare.LogLikelihood + MeanModel.LogShare(guess.Kind);
            if (LogFactor(guess) > underOneNoise)
            {
                // The fit with the shock has come upon a better noise, which the fit without must be offered too.
                var offered = LogEvidenceOf(MeanFit.Of(bare.Model));
                Score._evidences[(Window, null)] = Math.Max(Score._evidences[(Window, null)], offered);
            }

            var correction = LogFactor(guess) - underOneNoise;
            Blas.Shift(factors, double.IsFinite(correction) ? correction : 0, factors);
            return (factors, best);
        }

        private static double LogEvidenceOf(MeanFit fit) =>
            fit.Model.Length > MeanFit.LongestRefitted ? fit.LogEvidence : fit.SummedLogEvidence();

        private double Remembered(Shock? shock, Func<MeanFit> fit) =>
            Score._evidences.TryGetValue((Window, shock), out var known)
                ? known
                : Score._evidences[(Window, shock)] = LogEvidenceOf(fit());

        private MeanFit With(Shock shock)
        {
            var at = shock.Position - Origin;
            Shock[] shocks = [.. Model.Shocks.Append(shock with { Position = at }).OrderBy(one => one.Position)];
            return Score.Fitted(
                Model with
                {
                    Shocks = shocks,
                    Tails = Model.Tails.Forgetting(at..(at + 1), Model.Values),
                },
                anyTrend: false
            );
        }
    }
}
