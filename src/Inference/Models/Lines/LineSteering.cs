using System.Runtime.CompilerServices;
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

/// <summary>Newton's step for one line, given a residual, in the noise of a catalogue.</summary>
internal sealed class LineSteering(int longest)
{
    private const int Room = (2 * LineFitter.HighestNoiseOrder) + (2 * Lanes.Block);

    private readonly double[] _weighted = new double[longest + Room];
    private readonly double[] _whitened = new double[longest + Room];
    private readonly double[] _byFrequency = new double[longest];
    private readonly double[] _byCosine = new double[longest];
    private readonly double[] _bySine = new double[longest];
    private double[] _filter = [];
    private int _length;

    /// <summary>The residual that was last weighed.</summary>
    public ReadOnlySpan<double> Weighted => _weighted.AsSpan(0, _length);

    /// <summary>Applies the noise's precision to a residual: its filter forwards, and then backwards.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Weigh(ReadOnlySpan<double> residual, LineNoise noise)
    {
        _filter = noise.Terms;
        _length = residual.Length;
        var order = _filter.Length - 1;
        Span<double> mirrored = stackalloc double[_filter.Length];
        _filter.CopyTo(mirrored);
        mirrored.Reverse();

        Unpadded.Centre(residual, _weighted);
        _whitened.AsSpan(0, order).Clear();
        Correlation.Of(mirrored, _weighted, _length - order, _whitened.AsSpan(order));
        _whitened.AsSpan(_length, order).Clear();
        Correlation.Of(_filter, _whitened, _length, _weighted);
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
        var rows = _length - (_filter.Length - 1);
        var deviations = line.Deviations(rows, -Math.Log(PowerResponse.At(_filter, line.Frequency)));
        var ofAmplitude = deviations.Cosine * deviations.Cosine;
        var ofFrequency = line.Power > 0 ? 3 * ofAmplitude / Math.Pow(Math.PI * line.Amplitude * rows, 2) : 0;
        ReadOnlySpan<double> step =
        [
            share * ofFrequency * Unpadded.Dot(weighted, _byFrequency),
            share * ofAmplitude * Unpadded.Dot(weighted, _byCosine),
            share * ofAmplitude * Unpadded.Dot(weighted, _bySine),
        ];
        return LineFitter.Moved(line, step, _length);
    }
}
