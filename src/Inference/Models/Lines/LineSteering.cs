using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>Independent normal proposals for a line's three numbers.</summary>
internal readonly record struct LineNormal(Sinusoid Centre, Sinusoid Deviations, double Spread)
{
    public Sinusoid Draw(RandomStream random) =>
        new(
            Centre.Frequency + (Spread * Deviations.Frequency * random.Normal()),
            Centre.Cosine + (Spread * Deviations.Cosine * random.Normal()),
            Centre.Sine + (Spread * Deviations.Sine * random.Normal())
        );

    public double LogDensity(Sinusoid line) =>
        LogNormal(line.Frequency - Centre.Frequency, Deviations.Frequency) + LogDensityOfAmplitudes(line);

    public double LogDensityOfAmplitudes(Sinusoid line) =>
        LogNormal(line.Cosine - Centre.Cosine, Deviations.Cosine) + LogNormal(line.Sine - Centre.Sine, Deviations.Sine);

    private double LogNormal(double error, double deviation)
    {
        var variance = Math.Pow(Spread * deviation, 2);
        return -0.5 * (Math.Log(2 * Math.PI * variance) + (error * error / variance));
    }
}

/// <summary>Newton's step for one line, given a residual, in the noise of an autoregression.</summary>
internal sealed class LineSteering(int longest)
{
    private const int Room = (2 * ArmaPrior.MostCoefficients) + (2 * Lanes.Block);

    private readonly double[] _weighted = new double[longest + Room];
    private readonly double[] _whitened = new double[longest + Room];
    private readonly double[] _byFrequency = new double[longest];
    private readonly double[] _byCosine = new double[longest];
    private readonly double[] _bySine = new double[longest];
    private readonly double[] _filter = new double[ArmaPrior.MostCoefficients + 1];
    private int _order;
    private int _length;

    /// <summary>The residual that was last weighed.</summary>
    public ReadOnlySpan<double> Weighted => _weighted.AsSpan(0, _length);

    /// <summary>Applies the noise's precision to a residual: its filter forwards, and then backwards.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Weigh(ReadOnlySpan<double> residual, ReadOnlySpan<double> whitening)
    {
        whitening.CopyTo(_filter);
        _order = whitening.Length - 1;
        _length = residual.Length;
        Span<double> mirrored = stackalloc double[whitening.Length];
        whitening.CopyTo(mirrored);
        mirrored.Reverse();

        Blas.Centre(residual, _weighted);
        _whitened.AsSpan(0, _order).Clear();
        Correlation.Of(mirrored, _weighted, _length - _order, _whitened.AsSpan(_order));
        _whitened.AsSpan(_length, _order).Clear();
        Correlation.Of(whitening, _whitened, _length, _weighted);
    }

    /// <summary>The line, moved by a share of the step towards its best fit to the residual that was last weighed.</summary>
    [MethodImpl(Lanes.Hot)]
    public Sinusoid Towards(Sinusoid line, double share)
    {
        var weighted = _weighted.AsSpan(0, _length);
        line.Derivatives(
            -0.5 * (_length - 1),
            _byFrequency.AsSpan(0, _length),
            _byCosine.AsSpan(0, _length),
            _bySine.AsSpan(0, _length)
        );

        // The filter's own variance cancels between the gradient and the information.
        var rows = _length - _order;
        var gain = PowerResponse.At(_filter.AsSpan(0, _order + 1), line.Frequency);
        var deviations = line.Deviations(rows, -Math.Log(gain));
        var ofAmplitude = deviations.Cosine * deviations.Cosine;
        var ofFrequency = line.Power > 0 ? 3 * ofAmplitude / Math.Pow(Math.PI * line.Amplitude * rows, 2) : 0;
        ReadOnlySpan<double> step =
        [
            share * ofFrequency * Blas.Dot(weighted, _byFrequency),
            share * ofAmplitude * Blas.Dot(weighted, _byCosine),
            share * ofAmplitude * Blas.Dot(weighted, _bySine),
        ];
        return LineFitter.Moved(line, step, _length);
    }
}
