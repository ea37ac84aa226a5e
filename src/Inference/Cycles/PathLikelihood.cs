using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Cycles;

/// <summary>Curve 0 is a path's phase, and curve 1 its log gain. The waveform and the noise are held.</summary>
internal sealed class PathLikelihood : ICurveLikelihood
{
    private readonly PathFitter _fitter;
    private readonly double[] _samples;
    private readonly Cycle _cycle;
    private readonly Background _noise;

    public PathLikelihood(PathFitter fitter, double[] samples, Cycle cycle, Background noise)
    {
        (_fitter, _samples, _cycle, _noise) = (fitter, samples, cycle, noise);
        (OfPhase, OfGain) = (new double[fitter.Knots.Count], new double[fitter.Knots.Count]);
        var frequencies = cycle.Path!.Frequencies(cycle.Frequency, fitter.Knots);
        foreach (var harmonic in cycle.Harmonics)
        {
            var (precisions, power) = (
                fitter.Precisions(noise, frequencies, harmonic.Multiple),
                cycle.Line(harmonic).Power
            );
            Blas.AddMultiple(precisions, power, OfGain);
            Blas.AddMultiple(precisions, power * harmonic.Multiple * harmonic.Multiple, OfPhase);
        }
    }

    /// <summary>The information of a sample at each knot, at a gain of 1.</summary>
    public double[] OfPhase { get; }

    public double[] OfGain { get; }

    public Expansion Expand(double[][] curves)
    {
        var knots = _fitter.Knots;
        var (wave, slopes) = new Carrier(_cycle.Frequency, new CyclePath(curves[0], curves[1]), knots).Wave(
            _cycle.Harmonics
        );
        double[] residual = [.. _samples];
        Blas.AddMultiple(wave, -1, residual);
        var whitened = _noise.Whiten(residual);
        var weighed = _noise.Weigh(whitened);
        var expansion = new Expansion(curves) { LogLikelihood = -0.5 * Blas.Dot(whitened, whitened) };
        for (var t = 0; t < wave.Length; t++)
        {
            (slopes[t], wave[t]) = (slopes[t] * weighed[t], wave[t] * weighed[t]);
        }

        (expansion.Gradient[0], expansion.Gradient[1]) = (knots.Gather(slopes), knots.Gather(wave));
        for (var i = 0; i < knots.Count; i++)
        {
            var exposure = _fitter.Observed[i] * Math.Exp(2 * curves[1][i]);
            (expansion.Information(0, 0)[i], expansion.Information(1, 1)[i]) = (
                exposure * OfPhase[i],
                exposure * OfGain[i]
            );
        }

        return expansion;
    }
}
