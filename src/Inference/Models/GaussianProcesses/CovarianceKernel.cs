using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.GaussianProcesses;

/// <summary>A positive hyperparameter whose logarithm is normal a priori.</summary>
internal sealed record Hyperparameter(string Name, double Median, double LogSd);

/// <summary>A covariance function of frequency, in cycles a sample, on evenly spaced knots. θ holds the logs of its hyperparameters.</summary>
internal abstract class CovarianceKernel
{
    public abstract IReadOnlyList<Hyperparameter> Hyperparameters { get; }

    public static CovarianceKernel[] TermsOf(Kernel kernel, KnotGrid knots) =>
        kernel switch
        {
            Kernel.Se => [new Stationary(knots, r => Math.Exp(-0.5 * r * r))],
            Kernel.Matern32 => [new Stationary(knots, r => (1 + (Math.Sqrt(3) * r)) * Math.Exp(-Math.Sqrt(3) * r))],
            Kernel.Matern52 =>
            [
                new Stationary(knots, r => (1 + (Math.Sqrt(5) * r) + (5 * r * r / 3)) * Math.Exp(-Math.Sqrt(5) * r)),
            ],
            Kernel.Sigmoid => [new Arcsine(knots)],
            Kernel.SeSigmoid => [.. TermsOf(Kernel.Se, knots), .. TermsOf(Kernel.Sigmoid, knots)],
            _ => throw new ArgumentOutOfRangeException(nameof(kernel)),
        };

    /// <summary>Adds the covariances to a matrix with padded columns. What lands in the padding means nothing.</summary>
    public abstract void Add(ReadOnlySpan<double> theta, Span<double> matrix);

    /// <summary>σ² ρ(|ν − ν′|/ℓ).</summary>
    private sealed class Stationary(KnotGrid knots, Func<double, double> correlation) : CovarianceKernel
    {
        // Smaller correlations count as zero, since denormal numbers would slow every later product.
        private const double Negligible = 1e-18;

        // The covariance at every lag, mirrored about the middle, so that each column is one contiguous run.
        private readonly double[] _lags = new double[2 * knots.Stride];

        public override IReadOnlyList<Hyperparameter> Hyperparameters { get; } =
        [new("amplitude", 2, 1.25), new("length_scale", 0.08, 1.25)];

        [MethodImpl(Lanes.Hot)]
        public override void Add(ReadOnlySpan<double> theta, Span<double> matrix)
        {
            var variance = Math.Exp(2 * theta[0]);
            var step = knots.Spacing * Math.Exp(-theta[1]);
            var stride = knots.Stride;
            for (var lag = 0; lag < knots.Count; lag++)
            {
                var value = correlation(lag * step);
                var covariance = value > Negligible ? variance * value : 0;
                _lags[stride - lag] = covariance;
                _lags[stride + lag] = covariance;
            }

            for (var j = 0; j < knots.Count; j++)
            {
                var column = matrix.Slice(j * stride, stride);
                Vectors.Combine(1, column, 1, _lags.AsSpan(stride - j), column);
            }
        }
    }

    /// <summary>
    /// Rasmussen and Williams' neural-network kernel, the covariance of erf(b + wν) with normal b and w:
    /// σ² (2/π) asin(2(s_b² + s_w² νν′)/√((1 + 2s_b² + 2s_w²ν²)(1 + 2s_b² + 2s_w²ν′²))).
    /// </summary>
    private sealed class Arcsine(KnotGrid knots) : CovarianceKernel
    {
        private readonly AlignedBuffer _bias = new(knots.Count);
        private readonly AlignedBuffer _weight = new(knots.Count);

        public override IReadOnlyList<Hyperparameter> Hyperparameters { get; } =
        [new("sigmoid_amplitude", 4, 1.25), new("bias_sd", 2, 1.5), new("weight_sd", 20, 1.5)];

        [MethodImpl(Lanes.Hot)]
        public override void Add(ReadOnlySpan<double> theta, Span<double> matrix)
        {
            var variance = Math.Exp(2 * theta[0]);
            var bias = Math.Exp(theta[1]);
            var slope = Math.Exp(theta[2]) * knots.Spacing;
            for (var i = 0; i < knots.Count; i++)
            {
                var scale = 1 / Math.Sqrt(0.5 + (bias * bias) + (slope * i * slope * i));
                _bias[i] = bias * scale;
                _weight[i] = slope * i * scale;
            }

            if (Lanes.Wide)
            {
                Add<WideLanes>(variance, matrix);
            }
            else
            {
                Add<PortableLanes>(variance, matrix);
            }
        }

        // The angle is halved three times, to where the arctangent's series needs eleven terms. The runtime has no SIMD arcsine.
        [MethodImpl(Lanes.Hot)]
        private void Add<T>(double variance, Span<double> matrix)
            where T : struct, ILanes<T>
        {
            Lanes.Require(matrix.Length >= knots.Count * knots.Stride);
            ReadOnlySpan<double> biases = _bias;
            ReadOnlySpan<double> weights = _weight;
            var one = T.All(1);
            var two = T.All(2);
            var factor = T.All(16 * variance / Math.PI);
            var stride = knots.Stride;
            for (var j = 0; j < knots.Count; j++)
            {
                for (var i = 0; i < stride; i += T.Count)
                {
                    var sine = T.MultiplyAdd(
                        T.All(biases[j]),
                        T.Load(biases, i),
                        T.All(weights[j]) * T.Load(weights, i)
                    );
                    var adjacent = one + ((one - sine) * (one + sine)).Sqrt();
                    adjacent += (two * adjacent).Sqrt();
                    var tangent = sine / (adjacent + T.MultiplyAdd(adjacent, adjacent, sine * sine).Sqrt());

                    // atan(t) = t (1 + x/3 + x²/5 + … + x¹⁰/21), where x = −t².
                    var x = T.All(0) - (tangent * tangent);
                    var x2 = x * x;
                    var x4 = x2 * x2;
                    var low = T.MultiplyAdd(
                        x2,
                        T.MultiplyAdd(x, T.All(1.0 / 7), T.All(1.0 / 5)),
                        T.MultiplyAdd(x, T.All(1.0 / 3), one)
                    );
                    var middle = T.MultiplyAdd(
                        x2,
                        T.MultiplyAdd(x, T.All(1.0 / 15), T.All(1.0 / 13)),
                        T.MultiplyAdd(x, T.All(1.0 / 11), T.All(1.0 / 9))
                    );
                    var high = T.MultiplyAdd(x2, T.All(1.0 / 21), T.MultiplyAdd(x, T.All(1.0 / 19), T.All(1.0 / 17)));
                    var series = T.MultiplyAdd(x4, T.MultiplyAdd(x4, high, middle), low);
                    T.MultiplyAdd(factor * tangent, series, T.Load(matrix, (j * stride) + i))
                        .Store(matrix, (j * stride) + i);
                }
            }
        }
    }
}
