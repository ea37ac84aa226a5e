using System.Runtime.InteropServices;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// Makes the catalogue of a stretch: removes the highest spike of the periodogram again and again, then fits them all
/// together and drops those that have no chance. It errs towards keeping, since each model judges for itself.
/// </summary>
internal sealed class LineSearch(LinePrior prior, int longest)
{
    // The highest of n/2 noise ordinates is near log n times their mean. A spike is tried from this much above that.
    private const double Margin = 1.5;

    // A candidate is kept if the log of its odds, in the noise that all leave, is above this.
    private const double LowestLogOdds = -4;
    private const int MostRefusals = 6;

    // A new line is fitted with those within this many Fourier frequencies, and every few lines all are fitted again.
    private const int NeighbourhoodInBins = 8;
    private const int LinesBetweenFullFits = 4;
    private const int SamplesANoiseCoefficient = 16;

    private static readonly LineNoise s_white = new([1], 1);

    private readonly SpikeDetector _detector = new(longest);
    private readonly LineFitter _fitter = new();
    private readonly AutoregressionScan _scan = new(new ArmaPrior(LineFitter.HighestNoiseOrder), longest);
    private readonly double[] _residual = new double[longest];

    public LineCatalogue Search(double[] series, Extent core)
    {
        var samples = series.AsMemory(core.Start, core.Length);
        var lines = RemoveSpikes(samples);
        while (lines.Length > 0)
        {
            var noise = FitNoise(Residual(samples, lines));
            lines = Refined(samples, lines, line => true, noise.Terms, []) ?? lines;
            noise = FitNoise(Residual(samples, lines));

            var logOdds = Array.ConvertAll(lines, line => LogOdds(line, noise, core.Length));
            Sinusoid[] kept = [.. lines.Where((_, c) => logOdds[c] > LowestLogOdds)];
            if (kept.Length < lines.Length)
            {
                lines = kept;
            }
            else if (_fitter.Information(lines, Residual(samples, lines), noise) is { } information)
            {
                var likely = Enumerable
                    .Range(0, lines.Length)
                    .Where(c => logOdds[c] > 0)
                    .Aggregate(0u, (set, c) => set | (1u << c));
                return new LineCatalogue(core, lines, information, noise, likely);
            }
            else
            {
                lines = lines[..^1];
            }
        }

        return new LineCatalogue(core, [], [], s_white, 0);
    }

    private Sinusoid[] RemoveSpikes(ReadOnlyMemory<double> samples)
    {
        var n = samples.Length;
        Sinusoid[] lines = [];
        var refused = new List<double>();
        while (lines.Length < prior.MostFor(n) && refused.Count < MostRefusals)
        {
            List<double> taken = [.. refused, .. lines.Select(line => line.Frequency)];
            var (frequency, ratio) = _detector.Highest(Residual(samples, lines), CollectionsMarshal.AsSpan(taken));
            if (!(ratio > Math.Log(n) + Margin))
            {
                break;
            }

            var fitsAll = lines.Length < LinesBetweenFullFits || lines.Length % LinesBetweenFullFits == 0;
            bool Moves(Sinusoid line) => fitsAll || Math.Abs(line.Frequency - frequency) * n < NeighbourhoodInBins;
            if (
                Refined(samples, [.. lines, new Sinusoid(frequency, 0, 0)], Moves, [1], _detector.RootOfHann) is
                { } more
            )
            {
                lines = more;
            }
            else
            {
                refused.Add(frequency);
            }
        }

        return lines;
    }

    // Null if the fit takes the lines where the prior does not allow them.
    private Sinusoid[]? Refined(
        ReadOnlyMemory<double> samples,
        Sinusoid[] lines,
        Func<Sinusoid, bool> moves,
        ReadOnlySpan<double> filter,
        ReadOnlySpan<double> taper
    )
    {
        int[] chosen = [.. Enumerable.Range(0, lines.Length).Where(c => moves(lines[c]))];
        var moving = Array.ConvertAll(chosen, c => lines[c]);
        if (!_fitter.Refine(moving, Residual(samples, lines), filter, taper))
        {
            return null;
        }

        Sinusoid[] refined = [.. lines];
        for (var i = 0; i < chosen.Length; i++)
        {
            refined[chosen[i]] = moving[i];
        }

        return prior.Allows([.. refined.OrderBy(line => line.Frequency)], samples.Length) ? refined : null;
    }

    private Span<double> Residual(ReadOnlyMemory<double> samples, Sinusoid[] lines)
    {
        var residual = _residual.AsSpan(0, samples.Length);
        samples.Span.CopyTo(residual);
        foreach (var line in lines)
        {
            line.AddTo(residual, -1);
        }

        Unpadded.Centre(residual, residual);
        return residual;
    }

    private LineNoise FitNoise(ReadOnlySpan<double> residual)
    {
        _scan.Fit(residual, residual.Length / SamplesANoiseCoefficient);
        var filter = new Polynomial(_scan.BestOrder);
        filter.SetReflections(_scan.Reflections, _scan.BestOrder);
        return new LineNoise([.. filter.Terms], _scan.Variance(filter.Order));
    }

    // Laplace's method for one line in known noise.
    private double LogOdds(Sinusoid line, LineNoise noise, int length)
    {
        var logPsd = noise.LogPsd(line.Frequency);
        var deviations = line.Deviations(length, logPsd);
        var logVolume =
            (1.5 * Math.Log(2 * Math.PI)) + Math.Log(deviations.Frequency * deviations.Cosine * deviations.Sine);
        return line.Strength(length, logPsd)
            + Math.Log(LinePrior.Odds)
            + prior.LogDensityOfOne(line, length)
            + logVolume;
    }
}
