using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Studies;

internal enum Baseline
{
    Welch,
    Multitaper,

    /// <summary>R's <c>spec.ar</c>.</summary>
    SpecAr,
}

/// <summary>Two-sided log PSD estimates by the usual tools, at the frequencies j/n for j = 0..⌊n/2⌋.</summary>
internal static class ClassicalEstimates
{
    /// <summary>Welch's windows are an eighth of the series, but no shorter than 64 samples.</summary>
    public static double[] Of(Baseline baseline, double[] series) =>
        baseline switch
        {
            Baseline.Welch => Welch(series, Math.Min(series.Length, Math.Max(series.Length / 8, 64))),
            Baseline.Multitaper => Multitaper(series, bandwidth: 4),
            _ => [.. CurveBand.FourierFrequencies(series.Length).Select(YuleWalker.Fit(series).LogPsd)],
        };

    /// <summary>The mean periodogram of half-overlapping, centred Hann windows, as in SciPy's defaults.</summary>
    public static double[] Welch(double[] series, int window)
    {
        double[] hann = [.. Enumerable.Range(0, window).Select(t => Math.Pow(double.SinPi((double)t / window), 2))];
        var step = window - (window / 2);
        return LogMean(
            Enumerable
                .Range(0, ((series.Length - window) / step) + 1)
                .Select(i => Power(series[(i * step)..((i * step) + window)], hann, series.Length))
        );
    }

    /// <summary>Thomson's estimate: the plain mean over the 2·bandwidth − 1 best concentrated Slepian tapers.</summary>
    public static double[] Multitaper(double[] series, int bandwidth) =>
        LogMean(
            SlepianTapers
                .Of(series.Length, bandwidth, (2 * bandwidth) - 1)
                .Select(taper => Power(series, taper, series.Length))
        );

    private static double[] Power(double[] samples, double[] taper, int length)
    {
        double mean = samples.Average(),
            energy = taper.Sum(weight => weight * weight);
        Complex[] padded =
        [
            .. samples.Zip(taper, (sample, weight) => new Complex((sample - mean) * weight, 0)),
            .. new Complex[length - samples.Length],
        ];
        Fourier.Forward(padded, FourierOptions.NoScaling);
        return [.. padded.Take((length / 2) + 1).Select(z => z.Magnitude * z.Magnitude / energy)];
    }

    private static double[] LogMean(IEnumerable<double[]> spectra)
    {
        var all = spectra.ToList();
        return [.. all[0].Select((_, j) => Math.Log(all.Average(spectrum => spectrum[j])))];
    }
}
