using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Summaries;

/// <summary>Draws of a drifting noise's spectrum at one time.</summary>
internal sealed class DriftingSpectra
{
    private readonly BandDrift[] _bands;
    private readonly FrozenArma[] _frozen;
    private readonly double[][] _logGains;

    /// <param name="drift">It is likely.</param>
    /// <param name="time">From 0 to 1.</param>
    /// <param name="count">Of the draws, at most as many as it has.</param>
    public DriftingSpectra(FittedDrift drift, double time, int count)
    {
        var drawn = CurveDraw.Spread(drift.Draws.Length, count);
        _bands = drift.Bands;
        _frozen = Array.ConvertAll(drawn, d => drift.Draws[d].At(time));
        _logGains = Array.ConvertAll(drawn, d => Array.ConvertAll(_bands, band => band.LogGain(d, time)));
    }

    public CurveSource Source => new(_frozen.Length, Visit);

    /// <summary>Each draw's. That of the ARMA process is exact, however sharp its peaks.</summary>
    public double[] Variances()
    {
        const int PointsABand = 64;
        var variances = Array.ConvertAll(_frozen, frozen => frozen.Variance());
        foreach (var (b, band) in _bands.Index())
        {
            var powers = BandPowers.Midpoints(Source, band.Low, band.High, (int)(PointsABand / band.Low));
            for (var d = 0; d < variances.Length; d++)
            {
                variances[d] = Math.Max(variances[d] + (powers[d] * (1 - Math.Exp(-_logGains[d][b]))), powers[d]);
            }
        }

        return variances;
    }

    private void Visit(double[] frequencies, Action<int, ReadOnlySpan<double>> visit)
    {
        var cosines = CosineSeries.Grid(frequencies);
        var (logs, scratch) = (new AlignedBuffer(cosines.Length), new AlignedBuffer(cosines.Length));
        var shares = Array.ConvertAll(_bands, band => Array.ConvertAll(frequencies, band.ShareAt));
        for (var d = 0; d < _frozen.Length; d++)
        {
            _frozen[d].LogPsd(cosines, logs, scratch);
            for (var b = 0; b < shares.Length; b++)
            {
                Blas.AddMultiple(shares[b], _logGains[d][b], logs);
            }

            visit(d, logs.First(frequencies.Length));
        }
    }
}
