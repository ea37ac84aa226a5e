using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Missing;

/// <summary>
/// Kalman's filter for ARMA processes with unit noise, which passes over a missing sample by predicting it. It runs a
/// process in each of eight lanes for the price of one, and filters a constant beside the data, for the mean.
/// </summary>
/// <remarks>
/// The state α has r = max(p, q + 1) entries. The sample is α_0, and α_i becomes α_{i+1} − a_{i+1} α_0 + c_i e.
/// </remarks>
internal sealed class ArmaKalman
{
    /// <summary>The most samples that one call filters.</summary>
    public const int Chunk = 128;

    public const int Width = Lanes.Widest;

    private const int Most = ArmaFilter.HighestMixedOrder + 1;

    // A last row and column of zeros spare the recursions a special case.
    private const int Side = Most + 1;

    // Once the errors have the noise's own variance to within this, the gains are held until the next gap.
    private const double Steady = 1e-10;

    // Each number of these has a value for each lane.
    private readonly double[] _ar = new double[Side * Width];
    private readonly double[] _ma = new double[Side * Width];
    private readonly double[] _first = new double[Side * Side * Width];
    private readonly double[] _covariance = new double[Side * Side * Width];
    private readonly double[] _topRow = new double[Side * Width];
    private readonly double[] _stateOfData = new double[Side * Width];
    private readonly double[] _stateOfOne = new double[Side * Width];
    private readonly int[] _steadySteps = new int[Width];
    private int _size;

    /// <summary>For each observed sample of the last chunk and each lane, the error of its prediction over that error's deviation.</summary>
    public double[] Errors { get; } = new double[Chunk * Width];

    /// <summary>The same for a series of ones.</summary>
    public double[] Gains { get; } = new double[Chunk * Width];

    /// <summary>The variances of those errors.</summary>
    public double[] Variances { get; } = new double[Chunk * Width];

    /// <summary>Puts a process in every lane.</summary>
    public void Load(ArmaFilter filter)
    {
        _size = Math.Max(filter.Ar.Order, filter.Ma.Order + 1);
        Array.Clear(_first);
        Load(filter, lanes: (0, Width));
    }

    /// <summary>Puts another process of the same orders in one lane.</summary>
    public void Load(ArmaFilter filter, int lane) => Load(filter, lanes: (lane, 1));

    /// <summary>Starts a stretch from the stationary distribution.</summary>
    public void Start()
    {
        _first.CopyTo(_covariance, 0);
        Array.Clear(_stateOfData);
        Array.Clear(_stateOfOne);
        Array.Clear(_steadySteps);
    }

    /// <summary>Filters the next samples, of which NaN is missing. Returns how many were observed.</summary>
    [MethodImpl(Lanes.Hot)]
    public int Filter(ReadOnlySpan<double> samples)
    {
        Lanes.Require(samples.Length <= Chunk);
        if (Lanes.Wide)
        {
            return Filter<WideLanes>(samples, 0);
        }

        var observed = 0;
        for (var lane = 0; lane < Width; lane += PortableLanes.Count)
        {
            observed = Filter<PortableLanes>(samples, lane);
        }

        return observed;
    }

    private static double Term(Polynomial polynomial, int k) => k <= polynomial.Order ? polynomial.Terms[k] : 0;

    // The state is a sum over the last r values of the autoregression w = e/A(B), with weights that follow from its recursion.
    // Levinson's predictors give those values from independent noise, so the covariance is a product of roots and loses half as many digits.
    private void Load(ArmaFilter filter, (int First, int Count) lanes)
    {
        Span<double> roots = stackalloc double[Most * Most];
        Span<double> loadings = stackalloc double[Most * Most];
        Span<double> weights = stackalloc double[Side];
        WriteRootsOfAutoregression(filter.Ar, roots);
        filter.Ma.Terms.CopyTo(weights);
        for (var i = 0; i < _size; i++)
        {
            for (var j = 0; j < _size; j++)
            {
                Unpadded.AddMultiple(roots.Slice(j * Most, j + 1), weights[j], loadings[(i * Most)..]);
                weights[j] =
                    weights[j + 1]
                    + (Term(filter.Ar, i + 1) * Term(filter.Ma, j))
                    - (Term(filter.Ma, i) * Term(filter.Ar, j + 1));
            }

            for (var j = 0; j <= i; j++)
            {
                var covariance = Unpadded.Dot(loadings.Slice(i * Most, _size), loadings[(j * Most)..]);
                _first.AsSpan((((j * Side) + i) * Width) + lanes.First, lanes.Count).Fill(covariance);
            }
        }

        for (var i = 0; i < Side; i++)
        {
            _ar.AsSpan((i * Width) + lanes.First, lanes.Count).Fill(-Term(filter.Ar, i + 1));
            _ma.AsSpan((i * Width) + lanes.First, lanes.Count).Fill(Term(filter.Ma, i));
        }
    }

    private void WriteRootsOfAutoregression(Polynomial ar, Span<double> roots)
    {
        Span<double> predictor = stackalloc double[Side];
        for (var j = 0; j < _size; j++)
        {
            double explained = 1;
            foreach (var k in ar.Reflections[Math.Min(j, ar.Order)..])
            {
                explained *= (1 - k) * (1 + k);
            }

            roots[(j * Most) + j] = 1 / Math.Sqrt(explained);
            for (var lag = 1; lag <= j; lag++)
            {
                Unpadded.AddMultiple(roots.Slice((j - lag) * Most, j), -predictor[lag], roots[(j * Most)..]);
            }

            Polynomial.StepUp(predictor, j + 1, j < ar.Order ? ar.Reflections[j] : 0);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private int Filter<T>(ReadOnlySpan<double> samples, int lane)
        where T : struct, ILanes<T>
    {
        var steadySteps = _steadySteps[lane];
        var observed = 0;
        var one = T.All(1);
        foreach (var sample in samples)
        {
            if (double.IsNaN(sample))
            {
                PassOver<T>(lane);
                steadySteps = 0;
                continue;
            }

            var at = (observed++ * Width) + lane;
            var value = T.All(sample);
            var error = value - T.Load(_stateOfData, lane);
            var gain = one - T.Load(_stateOfOne, lane);
            if (steadySteps > _size)
            {
                error.Store(Errors, at);
                gain.Store(Gains, at);
                one.Store(Variances, at);
                Advance(value, error, gain, _ma, lane);
                continue;
            }

            var variance = T.Load(_covariance, lane);
            var precision = one / variance;
            var scale = precision.Sqrt();
            (error * scale).Store(Errors, at);
            (gain * scale).Store(Gains, at);
            variance.Store(Variances, at);
            Advance(value, error * precision, gain * precision, _covariance, lane);
            Observe(precision, lane);
            steadySteps = Math.Abs((variance - one).Sum()) < Steady ? steadySteps + 1 : 0;
        }

        _steadySteps[lane] = steadySteps;
        return observed;
    }

    // The states after an observed sample, given the covariance's top row and the errors over their variance.
    [MethodImpl(Lanes.Inline)]
    private void Advance<T>(T value, T error, T gain, double[] topRow, int lane)
        where T : struct, ILanes<T>
    {
        for (var i = lane; i < _size * Width; i += Width)
        {
            var ar = T.Load(_ar, i);
            var weight = T.Load(topRow, i + Width);
            T.MultiplyAdd(weight, error, T.MultiplyAdd(ar, value, T.Load(_stateOfData, i + Width)))
                .Store(_stateOfData, i);
            T.MultiplyAdd(weight, gain, ar + T.Load(_stateOfOne, i + Width)).Store(_stateOfOne, i);
        }
    }

    // P_ij becomes P_{i+1,j+1} − P_{0,i+1} P_{0,j+1}/P_00 + c_i c_j. Only the upper half is kept.
    [MethodImpl(Lanes.Inline)]
    private void Observe<T>(T precision, int lane)
        where T : struct, ILanes<T>
    {
        KeepTopRow<T>(lane);
        Span<double> covariance = _covariance;
        var end = _size * Width;
        for (var i = lane; i < end; i += Width)
        {
            var row = (i - lane) * Side;
            var ofError = (T.All(0) - precision) * T.Load(_topRow, i + Width);
            var ma = T.Load(_ma, i);
            for (var j = i; j < end; j += Width)
            {
                var entry = T.MultiplyAdd(
                    ofError,
                    T.Load(_topRow, j + Width),
                    T.Load(covariance, row + j + ((Side + 1) * Width))
                );
                T.MultiplyAdd(ma, T.Load(_ma, j), entry).Store(covariance, row + j);
            }
        }
    }

    // With φ_i = −a_{i+1}, P_ij becomes P_{i+1,j+1} + φ_i P_{0,j+1} + φ_j (P_{0,i+1} + φ_i P_00) + c_i c_j.
    [MethodImpl(Lanes.Inline)]
    private void PassOver<T>(int lane)
        where T : struct, ILanes<T>
    {
        KeepTopRow<T>(lane);
        Span<double> covariance = _covariance;
        var predicted = T.Load(_stateOfData, lane);
        var predictedOne = T.Load(_stateOfOne, lane);
        var end = _size * Width;
        for (var i = lane; i < end; i += Width)
        {
            var ar = T.Load(_ar, i);
            T.MultiplyAdd(ar, predicted, T.Load(_stateOfData, i + Width)).Store(_stateOfData, i);
            T.MultiplyAdd(ar, predictedOne, T.Load(_stateOfOne, i + Width)).Store(_stateOfOne, i);

            var row = (i - lane) * Side;
            var withSample = T.MultiplyAdd(ar, T.Load(_topRow, lane), T.Load(_topRow, i + Width));
            var ma = T.Load(_ma, i);
            for (var j = i; j < end; j += Width)
            {
                var entry = T.MultiplyAdd(
                    ar,
                    T.Load(_topRow, j + Width),
                    T.Load(covariance, row + j + ((Side + 1) * Width))
                );
                entry = T.MultiplyAdd(withSample, T.Load(_ar, j), entry);
                T.MultiplyAdd(ma, T.Load(_ma, j), entry).Store(covariance, row + j);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private void KeepTopRow<T>(int lane)
        where T : struct, ILanes<T>
    {
        for (var i = lane; i < (_size + 1) * Width; i += Width)
        {
            T.Load(_covariance, i).Store(_topRow, i);
        }
    }
}
