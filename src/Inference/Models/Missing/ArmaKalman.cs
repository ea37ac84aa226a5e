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

    // Where each part starts in the one aligned buffer. Each of their numbers has a value for each lane.
    private const int Row = Side * Width;
    private const int Covariance = 0;
    private const int StateOfData = Covariance + (Side * Row);
    private const int StateOfOne = StateOfData + Row;
    private const int TopRow = StateOfOne + Row;
    private const int Ar = TopRow + Row;
    private const int Ma = Ar + Row;
    private const int FirstCovariance = Ma + Row;

    private readonly AlignedBuffer _numbers = new(FirstCovariance + (Side * Row));
    private readonly int[] _steadySteps = new int[Width];
    private int _size;

    /// <summary>For each observed sample of the last chunk and each lane, the error of its prediction over that error's deviation.</summary>
    public AlignedBuffer Errors { get; } = new(Chunk * Width);

    /// <summary>The same for a series of ones.</summary>
    public AlignedBuffer Gains { get; } = new(Chunk * Width);

    /// <summary>The variances of those errors.</summary>
    public AlignedBuffer Variances { get; } = new(Chunk * Width);

    /// <summary>Puts a process in every lane.</summary>
    public void Load(ArmaFilter filter)
    {
        _size = Math.Max(filter.Ar.Order, filter.Ma.Order + 1);
        _numbers.Slice(FirstCovariance, Side * Row).Clear();
        Load(filter, lanes: (0, Width));
    }

    /// <summary>Puts another process of the same orders in one lane.</summary>
    public void Load(ArmaFilter filter, int lane) => Load(filter, lanes: (lane, 1));

    /// <summary>Starts a stretch from the stationary distribution.</summary>
    public void Start()
    {
        _numbers.Slice(FirstCovariance, Side * Row).CopyTo(_numbers.Span[Covariance..]);
        _numbers.Span[StateOfData..TopRow].Clear();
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

    [MethodImpl(Lanes.Inline)]
    private static double Term(Polynomial polynomial, int k) => k <= polynomial.Order ? polynomial.Terms[k] : 0;

    // The state is a sum over the last r values of the autoregression w = e/A(B), with weights that follow from its recursion.
    // Levinson's predictors give those values from independent noise, so the covariance is a product of roots and loses half as many digits.
    [MethodImpl(Lanes.Hot)]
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
                Blas.AddMultiple(roots.Slice(j * Most, j + 1), weights[j], loadings[(i * Most)..]);
                weights[j] =
                    weights[j + 1]
                    + (Term(filter.Ar, i + 1) * Term(filter.Ma, j))
                    - (Term(filter.Ma, i) * Term(filter.Ar, j + 1));
            }

            for (var j = 0; j <= i; j++)
            {
                var covariance = Blas.Dot(loadings.Slice(i * Most, _size), loadings[(j * Most)..]);
                _numbers.Slice(FirstCovariance + (j * Row) + (i * Width) + lanes.First, lanes.Count).Fill(covariance);
            }
        }

        for (var i = 0; i < Side; i++)
        {
            _numbers.Slice(Ar + (i * Width) + lanes.First, lanes.Count).Fill(-Term(filter.Ar, i + 1));
            _numbers.Slice(Ma + (i * Width) + lanes.First, lanes.Count).Fill(Term(filter.Ma, i));
        }
    }

    private void WriteRootsOfAutoregression(Polynomial ar, Span<double> roots)
    {
        Span<double> predictor = stackalloc double[Side];
        for (var j = 0; j < _size; j++)
        {
            roots[(j * Most) + j] = Math.Sqrt(ar.VarianceRatio(Math.Min(j, ar.Order)));
            for (var lag = 1; lag <= j; lag++)
            {
                Blas.AddMultiple(roots.Slice((j - lag) * Most, j), -predictor[lag], roots[(j * Most)..]);
            }

            Polynomial.StepUp(predictor, j + 1, j < ar.Order ? ar.Reflections[j] : 0);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private int Filter<T>(ReadOnlySpan<double> samples, int lane)
        where T : struct, ILanes<T>
    {
        var numbers = _numbers.Span[lane..];
        var errors = Errors.Span[lane..];
        var gains = Gains.Span[lane..];
        var variances = Variances.Span[lane..];
        var size = _size;
        var end = size * Width;
        var steadySteps = _steadySteps[lane];
        var at = 0;
        var one = T.All(1);
        foreach (var sample in samples)
        {
            if (double.IsNaN(sample))
            {
                PassOver<T>(numbers, end);
                steadySteps = 0;
                continue;
            }

            var value = T.All(sample);
            var error = value - T.Load(numbers, StateOfData);
            var gain = one - T.Load(numbers, StateOfOne);
            if (steadySteps > size)
            {
                error.Store(errors, at);
                gain.Store(gains, at);
                one.Store(variances, at);
                Advance(numbers, end, value, error, gain, Ma);
            }
            else
            {
                var variance = T.Load(numbers, Covariance);
                var precision = one / variance;
                var scale = precision.Sqrt();
                (error * scale).Store(errors, at);
                (gain * scale).Store(gains, at);
                variance.Store(variances, at);
                Advance(numbers, end, value, error * precision, gain * precision, Covariance);
                Observe(numbers, end, precision);
                steadySteps = Math.Abs((variance - one).Sum()) < Steady ? steadySteps + 1 : 0;
            }

            at += Width;
        }

        _steadySteps[lane] = steadySteps;
        return at / Width;
    }

    // The states after an observed sample, given the errors over their variance and where the covariance's top row is.
    [MethodImpl(Lanes.Inline)]
    private static void Advance<T>(Span<double> numbers, int end, T value, T error, T gain, int topRow)
        where T : struct, ILanes<T>
    {
        for (var i = 0; i < end; i += Width)
        {
            var ar = T.Load(numbers, Ar + i);
            var weight = T.Load(numbers, topRow + i + Width);
            var ofData = T.MultiplyAdd(ar, value, T.Load(numbers, StateOfData + i + Width));
            var ofOne = ar + T.Load(numbers, StateOfOne + i + Width);
            T.MultiplyAdd(weight, error, ofData).Store(numbers, StateOfData + i);
            T.MultiplyAdd(weight, gain, ofOne).Store(numbers, StateOfOne + i);
        }
    }

    // P_ij becomes P_{i+1,j+1} − P_{0,i+1} P_{0,j+1}/P_00 + c_i c_j. Only the upper half is kept.
    [MethodImpl(Lanes.Inline)]
    private static void Observe<T>(Span<double> numbers, int end, T precision)
        where T : struct, ILanes<T>
    {
        KeepTopRow<T>(numbers, end);
        var negated = T.All(0) - precision;
        for (var i = 0; i < end; i += Width)
        {
            var row = Covariance + (i * Side);
            var ofError = negated * T.Load(numbers, TopRow + i + Width);
            var ma = T.Load(numbers, Ma + i);
            for (var j = i; j < end; j += Width)
            {
                var entry = T.MultiplyAdd(ma, T.Load(numbers, Ma + j), T.Load(numbers, row + Row + j + Width));
                T.MultiplyAdd(ofError, T.Load(numbers, TopRow + j + Width), entry).Store(numbers, row + j);
            }
        }
    }

    // With φ_i = −a_{i+1}, P_ij becomes P_{i+1,j+1} + φ_i P_{0,j+1} + φ_j (P_{0,i+1} + φ_i P_00) + c_i c_j.
    [MethodImpl(Lanes.Inline)]
    private static void PassOver<T>(Span<double> numbers, int end)
        where T : struct, ILanes<T>
    {
        KeepTopRow<T>(numbers, end);
        var predicted = T.Load(numbers, StateOfData);
        var predictedOne = T.Load(numbers, StateOfOne);
        for (var i = 0; i < end; i += Width)
        {
            var ar = T.Load(numbers, Ar + i);
            T.MultiplyAdd(ar, predicted, T.Load(numbers, StateOfData + i + Width)).Store(numbers, StateOfData + i);
            T.MultiplyAdd(ar, predictedOne, T.Load(numbers, StateOfOne + i + Width)).Store(numbers, StateOfOne + i);

            var row = Covariance + (i * Side);
            var withSample = T.MultiplyAdd(ar, T.Load(numbers, TopRow), T.Load(numbers, TopRow + i + Width));
            var ma = T.Load(numbers, Ma + i);
            for (var j = i; j < end; j += Width)
            {
                var entry = T.MultiplyAdd(ma, T.Load(numbers, Ma + j), T.Load(numbers, row + Row + j + Width));
                entry = T.MultiplyAdd(ar, T.Load(numbers, TopRow + j + Width), entry);
                T.MultiplyAdd(withSample, T.Load(numbers, Ar + j), entry).Store(numbers, row + j);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static void KeepTopRow<T>(Span<double> numbers, int end)
        where T : struct, ILanes<T>
    {
        for (var i = 0; i <= end; i += Width)
        {
            T.Load(numbers, Covariance + i).Store(numbers, TopRow + i);
        }
    }
}
