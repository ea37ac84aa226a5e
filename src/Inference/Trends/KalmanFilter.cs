using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Trends;

/// <summary>
/// Integrates a <see cref="MeanModel"/>'s coefficients and missing values out, in time proportional to its length. The state is the
/// level, its slope, the wander, the columns' coefficients and the noise's last p values. The newest of those overwrites the oldest.
/// The recursions and their symbols are those of Durbin and Koopman, Time Series Analysis by State Space Methods, chapter 4.
/// </summary>
internal sealed class KalmanFilter
{
    private const int Level = 0;
    private const int Slope = 1;
    private const int Wander = 2;
    private const int FirstColumn = 3;

    private readonly MeanModel _model;
    private readonly int _firstLag;
    private readonly int _lags;
    private readonly int _size;
    private readonly int _stride;

    // Row h holds the coefficients that predict the noise from the state, when its newest value is to go into slot h.
    private readonly double[] _predictors;

    // For each sample: the gain, and then the prediction error over its variance, and 1 over that variance.
    private double[]? _record;

    private KalmanFilter(MeanModel model)
    {
        model.Cancellation.ThrowIfCancellationRequested();
        _model = model;
        _firstLag = FirstColumn + model.Columns;
        _lags = model.Noise.Max(piece => piece.Reflections.Length);
        _size = _firstLag + _lags;
        _stride = (_size + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        _predictors = new double[_lags * _stride];
    }

    /// <summary>The log likelihood, up to a term in proportion to the samples; and the sum of the squared standardised errors.</summary>
    public static (double LogLikelihood, double Squares) Filter(MeanModel model) =>
        new KalmanFilter(model).Forward([], []);

    /// <param name="model">The model.</param>
    /// <param name="scan">Asks for the scores of a shock at every sample.</param>
    /// <param name="marks">Rising samples, at which to find the variance of the trend.</param>
    public static Smoothed Smooth(MeanModel model, bool scan = false, int[]? marks = null)
    {
        var filter = new KalmanFilter(model);
        marks ??= [];
        var covariances = new double[marks.Length][];
        filter._record = ArrayPool<double>.Shared.Rent(model.Length * (filter._stride + 2));
        var smoothed = new Smoothed(model, filter.Forward(marks, covariances).LogLikelihood, scan, marks.Length);
        filter.Backward(smoothed, marks, covariances);
        ArrayPool<double>.Shared.Return(filter._record);
        return smoothed;
    }

    [MethodImpl(Lanes.Inline)]
    private static void AddMultiple(ref double x, double factor, ref double total, int length)
    {
        for (nuint i = 0; i < (nuint)length; i += (nuint)Vector<double>.Count)
        {
            Vector
                .MultiplyAddEstimate(
                    Vector.LoadUnsafe(ref x, i),
                    new Vector<double>(factor),
                    Vector.LoadUnsafe(ref total, i)
                )
                .StoreUnsafe(ref total, i);
        }
    }

    // Σ weights[i] × row i, for the rows from first to end.
    [MethodImpl(Lanes.Inline)]
    private static void Combine(ref double rows, ref double weights, int first, int end, int stride, ref double result)
    {
        for (nuint j = 0; j < (nuint)stride; j += (nuint)Vector<double>.Count)
        {
            var total = Vector<double>.Zero;
            for (var i = first; i < end; i++)
            {
                total = Vector.MultiplyAddEstimate(
                    Vector.LoadUnsafe(ref rows, (nuint)(i * stride) + j),
                    new Vector<double>(Unsafe.Add(ref weights, i)),
                    total
                );
            }

            total.StoreUnsafe(ref result, j);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static double Dot(ref double x, ref double y, int length)
    {
        var total = Vector<double>.Zero;
        for (nuint i = 0; i < (nuint)length; i += (nuint)Vector<double>.Count)
        {
            total = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref x, i), Vector.LoadUnsafe(ref y, i), total);
        }

        return Vector.Sum(total);
    }

    [MethodImpl(Lanes.Hot)]
    private (double LogLikelihood, double Squares) Forward(int[] marks, double[][] covariances)
    {
        var (model, stride, size, firstLag) = (_model, _stride, _size, _firstLag);
        var (values, weights, gains, cycles, shocks) = (
            model.Values,
            model.Tails.Weights,
            model.Growth?.Gains,
            model.Cycles?.Values,
            model.Shocks
        );
        var (burstStart, burstEnd) = model.Burst?.Extent ?? default;
        var hasSlope = Array.Exists(shocks, shock => shock.Kind.HasFlag(ShockKind.Turn));
        double[] state = new double[stride],
            covariance = new double[size * stride],
            loadings = new double[stride],
            product = new double[stride];
        ref var a = ref MemoryMarshal.GetArrayDataReference(state);
        ref var p = ref MemoryMarshal.GetArrayDataReference(covariance);
        ref var z = ref MemoryMarshal.GetArrayDataReference(loadings);
        ref var pz = ref MemoryMarshal.GetArrayDataReference(product);
        for (var i = 0; i < firstLag; i++)
        {
            covariance[(i * stride) + i] = PriorVariance(i);
        }

        loadings[Level] = 1;
        var determinant = new LogProduct();
        double squares = 0;
        double variance = 0;
        int piece = 0,
            nextPiece = 0,
            shock = 0,
            mark = 0,
            newest = firstLag;
        for (var t = 0; t < values.Length; t++)
        {
            if (hasSlope)
            {
                state[Level] += state[Slope];
                AddMultiple(ref Unsafe.Add(ref p, Slope * stride), 1, ref p, stride);
                for (var i = 0; i < size; i++)
                {
                    covariance[i * stride] += covariance[(i * stride) + Slope];
                }
            }

            if (shock < shocks.Length && shocks[shock].Position == t)
            {
                covariance[Level] += shocks[shock].Kind.HasFlag(ShockKind.Step) ? model.StepVariance : 0;
                covariance[stride + Slope] += shocks[shock].Kind.HasFlag(ShockKind.Turn)
                    ? model.TurnVarianceOf(shock)
                    : 0;
                shock++;
            }

            covariance[(Wander * stride) + Wander] += model.Wander;
            if (t == nextPiece)
            {
                variance = model.Noise[piece].Variance;
                StartAfresh(model.Noise[piece++], state, covariance);
                nextPiece = piece < model.Noise.Length ? model.Noise[piece].Start : -1;
                newest = firstLag;
                covariance[(newest * stride) + newest] += weights is null ? 0 : (variance / weights[t]) - variance;
            }
            else
            {
                newest = newest + 1 == size ? firstLag : newest + 1;
                ref var predictor = ref _predictors[(newest - firstLag) * stride];
                Combine(ref p, ref predictor, firstLag, size, stride, ref pz);
                state[newest] = Dot(ref predictor, ref a, stride);
                product[newest] =
                    Dot(ref predictor, ref pz, stride) + (weights is null ? variance : variance / weights[t]);
                for (var i = 0; i < size; i++)
                {
                    Unsafe.Add(ref p, (newest * stride) + i) = Unsafe.Add(ref p, (i * stride) + newest) = Unsafe.Add(
                        ref pz,
                        i
                    );
                }
            }

            if (firstLag > FirstColumn)
            {
                model.WriteColumns(t, loadings.AsSpan(FirstColumn));
            }

            if (mark < marks.Length && marks[mark] == t)
            {
                covariances[mark++] = CovarianceWithMean(covariance, loadings);
            }

            var gain = loadings[Wander] = gains is null ? 1 : gains[t];
            if (double.IsNaN(values[t]))
            {
                _record?.AsSpan(t * (stride + 2), stride + 2).Clear();
                continue;
            }

            Combine(ref p, ref z, 0, firstLag, stride, ref pz);
            AddMultiple(ref Unsafe.Add(ref p, newest * stride), gain, ref pz, stride);
            var extra = t >= burstStart && t < burstEnd ? model.Burst!.Value.Variance : 0;
            var errorVariance = Math.Max(
                Dot(ref z, ref pz, stride) + (gain * product[newest]) + extra,
                0.1 * gain * gain * variance
            );
            var error =
                values[t] - Dot(ref z, ref a, stride) - (gain * (state[newest] + (cycles is null ? 0 : cycles[t])));
            var precision = 1 / errorVariance;
            determinant.Multiply(errorVariance);
            squares += error * error * precision;
            AddMultiple(ref pz, error * precision, ref a, stride);
            for (var i = 0; i < size; i++)
            {
                AddMultiple(ref pz, -precision * Unsafe.Add(ref pz, i), ref Unsafe.Add(ref p, i * stride), stride);
            }

            if (_record is not null)
            {
                var record = _record.AsSpan(t * (stride + 2), stride + 2);
                record.Clear();
                AddMultiple(ref pz, precision, ref record[0], stride);
                record[stride] = error * precision;
                record[stride + 1] = precision;
            }
        }

        return (-0.5 * (determinant.Value + squares), squares);
    }

    // r is the score of the state, and N its information, from this sample and all later ones.
    [MethodImpl(Lanes.Hot)]
    private void Backward(Smoothed smoothed, int[] marks, double[][] covariances)
    {
        var (model, stride, size, firstLag) = (_model, _stride, _size, _firstLag);
        var (weights, gains, shocks) = (model.Tails.Weights, model.Growth?.Gains, model.Shocks);
        double[] score = new double[stride],
            information = new double[size * stride],
            loadings = new double[stride],
            product = new double[stride],
            other = new double[stride];
        ref var r = ref MemoryMarshal.GetArrayDataReference(score);
        ref var n = ref MemoryMarshal.GetArrayDataReference(information);
        ref var z = ref MemoryMarshal.GetArrayDataReference(loadings);
        ref var nk = ref MemoryMarshal.GetArrayDataReference(product);
        ref var v = ref MemoryMarshal.GetArrayDataReference(other);
        loadings[Level] = 1;
        int piece = model.Noise.Length - 1,
            shock = shocks.Length - 1,
            mark = marks.Length - 1;
        var noise = model.Noise[piece];
        WritePredictors(noise);
        var newest = firstLag + ((model.Length - 1 - noise.Start) % _lags);
        for (var t = model.Length - 1; t >= 0; t--)
        {
            // With the gain k: r += z (e/F − k′r), and N −= z m′ + m z′, where m = N k − ½ (1/F + k′N k) z.
            ref var k = ref _record![t * (stride + 2)];
            if (firstLag > FirstColumn)
            {
                model.WriteColumns(t, loadings.AsSpan(FirstColumn));
            }

            loadings[Wander] = loadings[newest] = gains is null ? 1 : gains[t];
            Combine(ref n, ref k, 0, size, stride, ref nk);
            AddMultiple(ref z, Unsafe.Add(ref k, stride) - Dot(ref k, ref r, stride), ref r, stride);
            AddMultiple(ref z, -0.5 * (Unsafe.Add(ref k, stride + 1) + Dot(ref k, ref nk, stride)), ref nk, stride);
            AddSymmetric(ref z, ref nk, -1, ref n);
            loadings[newest] = 0;

            var variance = weights is null ? noise.Variance : noise.Variance / weights[t];
            var ofNoise = information[(newest * stride) + newest];
            var innovation = variance * score[newest];
            smoothed.Squares[t] =
                ((innovation * innovation) + Math.Max(variance * (1 - (variance * ofNoise)), 0)) / noise.Variance;
            smoothed.Wander?[t] = model.Wander * score[Wander];
            var here = new ShockScore(
                score[Level],
                score[Slope],
                information[Level],
                information[stride + Slope],
                information[Slope]
            );
            smoothed.Scores?[t] = here;
            if (shock >= 0 && shocks[shock].Position == t)
            {
                smoothed.OfShocks[shock--] = here;
            }

            if (mark >= 0 && marks[mark] == t)
            {
                Combine(ref n, ref covariances[mark][0], 0, size, stride, ref v);
                smoothed.TrendVariances[mark] = Math.Max(
                    covariances[mark][stride] - Dot(ref v, ref covariances[mark][0], stride),
                    0
                );
                mark--;
            }

            if (t == 0)
            {
                break;
            }

            if (t == noise.Start)
            {
                ForgetNoise(score, information);
                noise = model.Noise[--piece];
                WritePredictors(noise);
                newest = firstLag + ((t - 1 - noise.Start) % _lags);
            }
            else
            {
                // The transition is I + e v′, where e picks the newest slot and v is its predictor less e.
                _predictors.AsSpan((newest - firstLag) * stride, stride).CopyTo(other);
                other[newest] -= 1;
                information.AsSpan(newest * stride, stride).CopyTo(product);
                AddMultiple(ref v, 0.5 * ofNoise, ref nk, stride);
                AddSymmetric(ref v, ref nk, 1, ref n);
                AddMultiple(ref v, score[newest], ref r, stride);
                newest = newest == firstLag ? size - 1 : newest - 1;
            }

            score[Slope] += score[Level];
            AddMultiple(ref n, 1, ref Unsafe.Add(ref n, Slope * stride), stride);
            for (var i = 0; i < size; i++)
            {
                information[(i * stride) + Slope] += information[i * stride];
            }
        }

        smoothed.FirstLevel = model.StepVariance * score[Level];
        for (var column = 0; column < model.Columns; column++)
        {
            var i = FirstColumn + column;
            smoothed.Coefficients[column] = Estimate.From(PriorVariance(i), score[i], information[(i * stride) + i]);
        }
    }

    // Adds sign × (x y′ + y x′).
    [MethodImpl(Lanes.Inline)]
    private void AddSymmetric(ref double x, ref double y, double sign, ref double matrix)
    {
        for (var i = 0; i < _size; i++)
        {
            var (ofX, ofY) = (
                new Vector<double>(sign * Unsafe.Add(ref x, i)),
                new Vector<double>(sign * Unsafe.Add(ref y, i))
            );
            ref var row = ref Unsafe.Add(ref matrix, i * _stride);
            for (nuint j = 0; j < (nuint)_stride; j += (nuint)Vector<double>.Count)
            {
                (
                    Vector.LoadUnsafe(ref row, j)
                    + ((ofX * Vector.LoadUnsafe(ref y, j)) + (ofY * Vector.LoadUnsafe(ref x, j)))
                ).StoreUnsafe(ref row, j);
            }
        }
    }

    private double PriorVariance(int entry) =>
        entry == Level ? _model.StepVariance
        : entry >= FirstColumn ? _model.ColumnVariance(entry - FirstColumn)
        : 0;

    // P c and then c′P c, where c′α is the mean without the noise.
    private double[] CovarianceWithMean(double[] covariance, double[] loadings)
    {
        var result = new double[_stride + 1];
        loadings[Wander] = 0;
        Combine(ref covariance[0], ref loadings[0], 0, _firstLag, _stride, ref result[0]);
        result[_stride] = Dot(ref loadings[0], ref result[0], _stride);
        return result;
    }

    private void ForgetNoise(double[] vector, double[] matrix)
    {
        vector.AsSpan(_firstLag).Clear();
        matrix.AsSpan(_firstLag * _stride).Clear();
        for (var i = 0; i < _firstLag; i++)
        {
            matrix.AsSpan((i * _stride) + _firstLag, _lags).Clear();
        }
    }

    // The noise gets its stationary covariance, with its newest value in the first slot.
    private void StartAfresh(NoisePiece piece, double[] state, double[] covariance)
    {
        ForgetNoise(state, covariance);
        var autocovariances = Levinson.Autocovariances(WritePredictors(piece), piece.Variance);
        for (var i = 0; i < _lags; i++)
        {
            for (var j = 0; j < _lags; j++)
            {
                covariance[((_firstLag + i) * _stride) + _firstLag + j] = autocovariances[
                    Math.Abs(((_lags - i) % _lags) - ((_lags - j) % _lags))
                ];
            }
        }
    }

    private Polynomial WritePredictors(NoisePiece piece)
    {
        var filter = new Polynomial(_lags);
        filter.SetReflections(piece.Reflections, _lags);
        for (var slot = 0; slot < _lags; slot++)
        {
            for (var lag = 1; lag <= _lags; lag++)
            {
                _predictors[(slot * _stride) + _firstLag + ((slot + _lags - lag) % _lags)] = -filter.Terms[lag];
            }
        }

        return filter;
    }
}
