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

    // That noise can follow a sharp peak, which a smoother background would rather take as a line. So the first few spikes
    // this much above log n are kept whatever their odds.
    private const double OutstandingMargin = 5;
    private const int MostOutstanding = 3;
    private const int MostRefusals = 6;
    private const int MostFaintRefusals = 2;

    // A new line is fitted with those within this many Fourier frequencies, and every few lines all are fitted again.
    private const int NeighbourhoodInBins = 8;
    private const int LinesBetweenFullFits = 4;
    private const int SamplesANoiseCoefficient = 16;

    private readonly SpikeDetector _detector = new(longest);
    private readonly LineFitter _fitter = new();
    private readonly AutoregressionScan _scan = new(new ArmaPrior(LineFitter.HighestNoiseOrder), longest);
    private readonly double[] _residual = new double[longest];
    private readonly double[] _whitened = new double[longest];

    public LineCatalogue Search(double[] series, Extent core)
    {
        var samples = series.AsMemory(core.Start, core.Length);
        var outstanding = new List<double>();
        var (lines, noise) = Prune(samples, RemoveSpikes(samples, outstanding), outstanding);
        lines = AddFaint(samples, lines, noise);
        double[][]? information;
        while ((information = _fitter.Information(lines, Residual(samples, lines), noise)) is null)
        {
            lines = lines[..^1];
        }

        uint likely = 0;
        for (var c = 0; c < lines.Length; c++)
        {
            likely |= LogOdds(lines[c], lines.Length, noise, core.Length) > 0 ? 1u << c : 0;
        }

        return new LineCatalogue(core, lines, information, noise, likely);
    }

    // Fits the lines in the noise that they leave, until all that remain have a chance.
    private (Sinusoid[] Lines, LineNoise Noise) Prune(
        ReadOnlyMemory<double> samples,
        Sinusoid[] lines,
        List<double> outstanding
    )
    {
        bool StoodOut(Sinusoid line) =>
            outstanding.Exists(frequency => Math.Abs(frequency - line.Frequency) < LinePrior.Gap(samples.Length));

        while (true)
        {
            var noise = FitNoise(Residual(samples, lines));
            if (lines.Length == 0)
            {
                return (lines, noise);
            }

            var refined = Refined(samples, lines, line => true, noise.Terms, []) ?? lines;
            noise = FitNoise(Residual(samples, refined));
            lines = Array.FindAll(refined, line =>
                StoodOut(line) || LogOdds(line, refined.Length, noise, samples.Length) > LowestLogOdds
            );
            if (lines.Length == refined.Length)
            {
                return (lines, noise);
            }
        }
    }

    // Once the noise is known, the spikes that the medians hid can be seen. A chain that met one by chance would stick there.
    private Sinusoid[] AddFaint(ReadOnlyMemory<double> samples, Sinusoid[] lines, LineNoise noise)
    {
        var n = samples.Length;
        var refused = new List<double>();
        while (lines.Length < prior.MostFor(n) && refused.Count < MostFaintRefusals)
        {
            List<double> taken = [.. refused, .. lines.Select(line => line.Frequency)];
            var whitened = Whiten(Residual(samples, lines), noise);
            var (frequency, ratio) = _detector.HighestInWhite(
                whitened,
                noise.Variance,
                CollectionsMarshal.AsSpan(taken)
            );
            if (!(ratio > Math.Log((double)n / (lines.Length + 1)) + Margin))
            {
                break;
            }

            var more = Refined(
                samples,
                [.. lines, new Sinusoid(frequency, 0, 0)],
                line => line.Power == 0,
                noise.Terms,
                []
            );
            if (more is not null && LogOdds(more[^1], more.Length, noise, n) > LowestLogOdds)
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

    private Span<double> Whiten(ReadOnlySpan<double> residual, LineNoise noise)
    {
        var whitened = _whitened.AsSpan(0, residual.Length);
        var order = noise.Terms.Length - 1;
        whitened.Clear();
        for (var k = 0; k <= order; k++)
        {
            Blas.AddMultiple(residual[(order - k)..^k], noise.Terms[k], whitened[order..]);
        }

        return whitened;
    }

    private Sinusoid[] RemoveSpikes(ReadOnlyMemory<double> samples, List<double> outstanding)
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

            if (ratio > Math.Log(n) + OutstandingMargin && outstanding.Count < MostOutstanding)
            {
                outstanding.Add(frequency);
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

        Blas.Centre(residual, residual);
        return residual;
    }

    private LineNoise FitNoise(ReadOnlySpan<double> residual)
    {
        _scan.Fit(residual, residual.Length / SamplesANoiseCoefficient);
        var filter = new Polynomial(_scan.BestOrder);
        filter.SetReflections(_scan.Reflections, _scan.BestOrder);
        return new LineNoise([.. filter.Terms], _scan.Variance(filter.Order));
    }

    // Of one among several lines, in known noise.
    private double LogOdds(Sinusoid line, int lines, LineNoise noise, int length) =>
        prior.LogBayesFactor(line, length, noise.LogPsd(line.Frequency)) + Math.Log(lines * LinePrior.Odds);
}
