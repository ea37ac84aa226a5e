using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Search;

namespace SdeCluster.Inference.Trends;

/// <summary>A few samples that do not belong with those on either side, and the probability of that.</summary>
internal sealed record FoundEvent(Extent Extent, double Probability);

/// <summary>
/// Finds short bursts and dropouts. A burst is a run of samples with a loud white noise on top. A dropout is a run of steps that
/// ends where it began. Those that recur are how the series behaves, and are left to its spectrum.
/// </summary>
internal static class EventSearch
{
    /// <summary>Anything longer is a segment.</summary>
    public const int Longest = 60;

    // An event reaches this many of the noise's deviations, as an outlier does.
    private const double LeastDeviations = 6;

    // The noise on each side is judged by this many samples.
    private const int Flank = 64;

    // Beyond a few events, they may take up this share of the samples.
    private const int Few = 3;
    private const double MostShare = 0.02;

    // These shares of a burst's mean square are tried as its variance. The rest is the noise's own.
    private static readonly double[] s_shares = [1, 0.25];

    /// <param name="fit">With the steps that an event may have been taken for.</param>
    /// <param name="shortestSegment">A dropout is shorter than this.</param>
    public static List<FoundEvent> In(MeanFit fit, int shortestSegment)
    {
        var smoothed = KalmanFilter.Smooth(fit.Model);
        var longest = Math.Min(Longest, fit.Model.Length / 5);
        var columns = smoothed.Columns();
        List<FoundEvent> events = [];
        var dropouts = Dropouts(smoothed, Math.Min(longest, shortestSegment - 1)).ToList();
        foreach (var guess in dropouts.Concat(Bursts(smoothed, longest)))
        {
            var isApart = events.All(other =>
                other.Extent.End + Flank / 4 < guess.Start || guess.End + Flank / 4 < other.Extent.Start
            );
            if (
                isApart
                && Weigh(
                    fit.Model,
                    columns,
                    guess,
                    dropouts.Contains(guess) ? [guess.Length] : [.. Enumerable.Range(1, longest)]
                )
                    is { Probability: > 0.5 } found
            )
            {
                events.Add(found);
                if (events.Count > Few && events.Sum(one => one.Extent.Length) > MostShare * fit.Model.Length)
                {
                    return [];
                }
            }
        }

        events = StandingOut(events, smoothed, dropouts);
        events.Sort((one, other) => one.Extent.Start - other.Extent.Start);
        return Preparing.OutlierSearch.AreRegular(events.ConvertAll(one => one.Extent.Start)) ? [] : events;
    }

    /// <summary>The event with its aftermath, if it dies away through a short, loud stretch that would otherwise be a segment.</summary>
    /// <param name="found">The event.</param>
    /// <param name="cuts">Those of the noise, with the event left out.</param>
    /// <param name="squares">The innovations' squares over their usual variance.</param>
    public static FoundEvent WithAftermath(FoundEvent found, int[] cuts, double[] squares)
    {
        const double LeastPower = 1.5;
        var (start, end) = found.Extent;
        var first = Array.FindIndex(cuts, cut => cut >= start - (Flank / 4) && cut <= end);
        return
            first >= 0
            && first + 1 < cuts.Length
            && cuts[first + 1] is var last
            && last > end
            && last - start <= Math.Min(4 * Longest, MostShare * squares.Length)
            && squares[end..last].Average() > LeastPower
            ? found with
            {
                Extent = new Extent(start, last),
            }
            : found;
    }

    /// <summary>The model with these samples missing, and without the shocks that stood for them.</summary>
    public static MeanModel Without(MeanModel model, IEnumerable<Extent> events)
    {
        double[] values = [.. model.Values];
        var shocks = model.Shocks;
        foreach (var (start, end) in events)
        {
            values.AsSpan(start..end).Fill(double.NaN);
            shocks = Array.FindAll(shocks, shock => shock.Position < start - 1 || shock.Position > end + 1);
        }

        return model with
        {
            Values = values,
            Shocks = shocks,
            Tails = model.Tails.Within(.., values),
        };
    }

    // A burst's innovations must have several times the power of the loudest such run that is no event.
    private static List<FoundEvent> StandingOut(List<FoundEvent> events, Smoothed smoothed, List<Extent> dropouts)
    {
        const double LeastRatio = 3;
        double[] others = [.. smoothed.Squares];
        foreach (var (start, end) in events.Select(one => one.Extent))
        {
            others
                .AsSpan(
                    Math.Max(start - 1, 0)..Math.Min(
                        end + smoothed.Model.Noise[0].Reflections.Length + 1,
                        others.Length
                    )
                )
                .Clear();
        }

        bool StandsOut(FoundEvent one)
        {
            // Each run is taken without its largest innovation, which heavy tails explain.
            var length = one.Extent.Length;
            double Power(ReadOnlySpan<double> run)
            {
                double largest = 0;
                foreach (var square in run)
                {
                    largest = Math.Max(largest, square);
                }

                return Blas.Sum(run) - largest;
            }

            var limit = Power(smoothed.Squares.AsSpan(one.Extent.Start, length)) / LeastRatio;
            return dropouts.Contains(one.Extent)
                || !Enumerable
                    .Range(0, others.Length - length)
                    .Any(start =>
                        Blas.Sum(others.AsSpan(start, length)) > limit && Power(others.AsSpan(start, length)) > limit
                    );
        }

        var standing = events.FindAll(StandsOut);
        return standing.Count == events.Count ? events : StandingOut(standing, smoothed, dropouts);
    }

    private static IEnumerable<Extent> Dropouts(Smoothed smoothed, int longest)
    {
        var (model, shocks) = (smoothed.Model, smoothed.Model.Shocks);
        var (noise, mean) = shocks.Length > 1 ? (smoothed.Autoregression(), smoothed.Mean(columns: ..0)) : ([], []);
        for (var first = 0; first + 1 < shocks.Length; first++)
        {
            for (
                var last = first;
                last < shocks.Length && shocks[last].Position - shocks[first].Position <= longest;
                last++
            )
            {
                var extent = new Extent(shocks[first].Position, shocks[last].Position);
                var before = mean[extent.Start - 1];
                var furthest = mean[extent.Start..(extent.End + 1)].Max(level => Math.Abs(level - before));
                var isAlone =
                    (first == 0 || extent.Start - shocks[first - 1].Position > longest)
                    && (last + 1 == shocks.Length || shocks[last + 1].Position - extent.End > longest);
                var deviation =
                    last > first && isAlone
                        ? FlankScale(noise, extent) * (model.Growth?.Gains[extent.Start - 1] ?? 1)
                        : double.NaN;
                if (furthest > LeastDeviations * deviation && Math.Abs(mean[extent.End] - before) < deviation)
                {
                    yield return extent;
                }
            }
        }
    }

    // From each large innovation, the run that a louder Gaussian explains best, against the heaviest tails.
    private static IEnumerable<Extent> Bursts(Smoothed smoothed, int longest)
    {
        var errors = Array.ConvertAll(smoothed.Squares, Math.Sqrt);
        foreach (var (t, value) in smoothed.Model.Values.Index())
        {
            errors[t] = double.IsNaN(value) ? value : errors[t];
        }

        var (freedom, constant) = (Tails.Freedoms[0], Tails.LogConstant(Tails.Freedoms[0]));
        for (var t = 0; t < errors.Length; t++)
        {
            if (
                !(errors[t] > LeastDeviations)
                || errors.Take(Math.Max(t - longest, 0)..(t + longest)).Max() > errors[t]
            )
            {
                continue;
            }

            var near = new Extent(Math.Max(t - longest, 0), Math.Min(t + (2 * longest), errors.Length));
            var scale = FlankScale(
                errors,
                new Extent(Math.Max(t - (longest / 2), 0), Math.Min(t + (longest / 2), errors.Length))
            );
            var squares = Array.ConvertAll(errors[near.Start..near.End], error =>
                double.IsNaN(error) ? 1 : Math.Pow(error / scale, 2)
            );
            var ofTails = Array.ConvertAll(squares, square =>
                constant - (0.5 * (freedom + 1) * Math.Log(1 + (square / freedom)))
            );
            (Extent Run, double Gain) best = (default, 0);
            for (var start = t; start >= near.Start; start--)
            {
                var (sum, usual) = (
                    Blas.Sum(squares.AsSpan((start - near.Start)..(t - near.Start))),
                    Blas.Sum(ofTails.AsSpan((start - near.Start)..(t - near.Start)))
                );
                for (var end = t + 1; end <= near.End; end++)
                {
                    sum += squares[end - 1 - near.Start];
                    usual += ofTails[end - 1 - near.Start];
                    var gain = (-0.5 * (end - start) * (Math.Log(sum / (end - start)) + 1)) - usual;
                    best = gain > best.Gain ? (new Extent(start, end), gain) : best;
                }
            }

            if (
                best.Run.Length > 1
                && best.Run.Length <= longest
                && best.Gain > 0.5 * Math.Log(errors.Length)
                && errors[t] > LeastDeviations * FlankScale(errors, best.Run)
            )
            {
                yield return best.Run;
            }
        }
    }

    // The deviation on the louder side. It is infinite at an end of the series, where a burst cannot be told from a change.
    private static double FlankScale(double[] values, Extent extent)
    {
        const double DeviationsInAMedian = 1.4826;
        const int Fewest = 8;
        double Scale(Range range)
        {
            double[] sizes = [.. values.Take(range).Where(double.IsFinite).Select(Math.Abs)];
            return sizes.Length < Fewest
                ? double.PositiveInfinity
                : Math.Max(DeviationsInAMedian * Quantiles.Of(sizes, 0.5), 0.5 * Quantiles.Of(sizes, 0.9));
        }

        return Math.Max(
            Scale(Math.Max(extent.Start - Flank, 0)..extent.Start),
            Scale(extent.End..(extent.End + Flank))
        );
    }

    // The innovations show where a burst starts. But they stay large until it has left the autoregression's memory, so every end is tried.
    private static FoundEvent? Weigh(MeanModel whole, double[] columns, Extent guess, int[] lengths)
    {
        var around = new Extent(
            Math.Max(guess.Start - (2 * Flank), 0),
            Math.Min(guess.End + (3 * Flank), whole.Length)
        );
        var model = whole.Within(around, columns);
        var start = guess.Start - around.Start;
        var without = Without(model, [new Extent(start, start + guess.Length)]);
        var echo = Math.Min(
            start + guess.Length + model.Noise.Max(piece => piece.Reflections.Length) + 1,
            model.Length
        );
        var plain = without with { Values = model.Values, Tails = model.Tails.Forgetting(start..echo, model.Values) };
        var expected = KalmanFilter.Smooth(without).Mean();
        IEnumerable<MeanModel> OfLength(int length)
        {
            var departures = Enumerable
                .Range(start, length)
                .Select(t => model.Values[t] - expected[t] - (model.Cycles?.Values[t] ?? 0));
            var square = departures.Where(double.IsFinite).DefaultIfEmpty().Average(departure => departure * departure);
            return s_shares.Select(share =>
                plain with
                {
                    Burst = new Burst(new Extent(start, start + length), share * square),
                }
            );
        }

        var best = lengths
            .Where(length => start + length < model.Length)
            .SelectMany(OfLength)
            .MaxBy(one => KalmanFilter.Filter(one).LogLikelihood);
        if (best?.Burst?.Extent.Length is not (> 1 and var found))
        {
            return null;
        }

        // An event pays for its place, its length and its size.
        static double LogEvidence(MeanModel one) => MeanFit.Of(one).Reweighed().Reweighed().LogEvidence;
        var logOdds =
            LogEvidence(best)
            - LogEvidence(plain)
            + SharedPartition.LogPriorOdds(0, whole.Length)
            - (0.5 * Math.Log(Longest * found));
        return new FoundEvent(guess with { End = guess.Start + found }, 1 / (1 + Math.Exp(-logOdds)));
    }
}
