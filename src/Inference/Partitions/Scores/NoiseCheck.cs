using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Waveform;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Partitions.Scores;

/// <summary>Whether the innovations between some cuts are Gaussian, and whether they are at least independent.</summary>
/// <param name="Faults">What they have that they should not, in a few words each. Empty if the Gaussian model fits.</param>
/// <param name="IsDependent">They have bursts, or a waveform that repeats.</param>
internal sealed record NoiseCheck(List<string> Faults, bool IsDependent)
{
    private const double LeastVariance = 1e-30;
    private const double UsualShare = 0.95;

    // A misfit that takes more samples than this to show is too slight to invent a change, and a few misplaced cuts can make one.
    private const int MostCounted = 32_768;

    // Bursts can mimic a true step nearly as well, so they must win by 20 to 1.
    private const double LogOddsOfSteps = 3;

    /// <param name="series">With no gaps.</param>
    /// <param name="cuts">Of its noise.</param>
    public static NoiseCheck Of(double[] series, int[] cuts)
    {
        if (series.Length < WindowTest.Shortest)
        {
            return new([], IsDependent: false);
        }

        var errors = Errors(series, cuts);
        double[] scaled = [.. errors.SelectMany(Scaled)];
        var check = ResidualCheck.Of(scaled, MostCounted);

        // Left-over correlation is no fault here: the models that are sampled can hold more than these autoregressions.
        var failed = check.Failed.Where(misfit => misfit != Misfit.Correlation).ToList();

        // Cuts around the worst bursts leave errors that look even, so bursts are also weighed against those cuts.
        if (
            !failed.Contains(Misfit.UnevenPower)
            && errors.Count > 1
            && LogEvidenceOfBursts(errors) > LogEvidenceOfSteps(errors) + LogOddsOfSteps
        )
        {
            failed.Add(Misfit.UnevenPower);
        }

        return new(
            failed.ConvertAll(check.Describe),
            failed.Contains(Misfit.UnevenPower) || (failed.Count > 0 && ErrorDependence.Shows(scaled))
        );
    }

    // Those of a long autoregression in each segment, away from the cuts.
    private static List<double[]> Errors(double[] series, int[] cuts)
    {
        const int HighestOrder = 128;
        const int SamplesALag = 8;
        const int MostSamplesFitted = 16_384;
        const int WidestMargin = 10;
        var errors = new List<double[]>();
        foreach (var (start, end) in Extent.Between(cuts, series.Length))
        {
            var margin = Math.Min(WidestMargin, (end - start) / 8);
            var samples = series[(start == 0 ? 0 : start + margin)..(end == series.Length ? end : end - margin)];
            Blas.Centre(samples, samples);
            var fitted = samples[..Math.Min(samples.Length, MostSamplesFitted)];
            var filter = Burg.Filter(fitted, Math.Min(HighestOrder, fitted.Length / SamplesALag));
            errors.Add(new LinearPredictor([.. filter.Reverse()], 0).Errors(samples));
        }

        return errors;
    }

    private static double MeanSquare(double[] errors) => (Blas.Dot(errors, errors) / errors.Length) + LeastVariance;

    // By their usual size. Their mean square would follow a segment's largest error, and make the others look quiet.
    private static double[] Scaled(double[] errors)
    {
        var sizes = Array.ConvertAll(errors, Math.Abs);
        var largest = Quantiles.Of(sizes, UsualShare);
        var usual = sizes.Average(size => Math.Min(size, largest)) + Math.Sqrt(LeastVariance);
        return Array.ConvertAll(errors, error => error / usual);
    }

    // By Schwarz's approximation, for a variance that steps at the best of the cuts. A step pays for its place and its size.
    private static double LogEvidenceOfSteps(List<double[]> errors)
    {
        var cost = 1.5 * Math.Log(errors.Sum(segment => segment.Length));
        var variances = errors.ConvertAll(MeanSquare);
        var best = new double[errors.Count + 1];
        best[0] = cost;
        for (var end = 1; end <= errors.Count; end++)
        {
            best[end] = double.NegativeInfinity;
            double count = 0;
            double squares = 0;
            for (var start = end - 1; start >= 0; start--)
            {
                count += errors[start].Length;
                squares += errors[start].Length * variances[start];
                best[end] = Math.Max(best[end], best[start] - cost - (0.5 * count * (Math.Log(squares / count) + 1)));
            }
        }

        return best[^1];
    }

    // For a GARCH(1, 1) variance, averaged over a grid.
    private static double LogEvidenceOfBursts(List<double[]> errors)
    {
        double[] squares = [.. errors.SelectMany(segment => segment).Select(error => error * error)];
        double[] logLikelihoods =
        [
            .. Bursts
                .Variances(squares)
                .Select(variances =>
                    -0.5 * variances.Zip(squares, (variance, square) => Math.Log(variance) + (square / variance)).Sum()
                ),
        ];
        return LogSpace.Sum(logLikelihoods) - Math.Log(logLikelihoods.Length);
    }
}
