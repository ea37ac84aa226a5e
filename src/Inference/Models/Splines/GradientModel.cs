using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// A likelihood's gradient near a point, at a cost that does not grow with the segment. The 2M + 1 curvature moments
/// stand for a ratio of periodogram to spectrum, r(ν), and moving g by δ multiplies that by exp(−δ). On a grid of
/// over 2M frequencies this gives the gradient and Hessian at the point exactly, and the third derivatives nearly.
/// </summary>
internal sealed class GradientModel(int order, GradientModel.Workspace shared)
{
    private readonly AlignedBuffer _point = new(order);
    private readonly AlignedBuffer _scale = new(order);
    private readonly AlignedBuffer _offset = new(order);
    private readonly AlignedBuffer _ratios = new(shared.Cosines.Length);
    private bool _ratiosAreMoments;

    /// <summary>Remembers an expansion, whose Hessian is that of the moments scaled on both sides. Most are never used, so the work waits for the first gradient.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Expand(
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> scale,
        ReadOnlySpan<double> gradient,
        ReadOnlySpan<double> moments
    )
    {
        point.CopyTo(_point);
        moments.CopyTo(_ratios);
        scale.CopyTo(_scale);
        Vectors.Multiply(scale, _ratios, _offset);
        Vectors.Combine(1, gradient, -1, _offset, _offset);
        _offset.Span[order..].Clear();
        _ratiosAreMoments = true;
    }

    /// <summary>Both spans are padded.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Gradient(ReadOnlySpan<double> coefficients, Span<double> gradient)
    {
        Span<double> values = shared.Values;
        if (_ratiosAreMoments)
        {
            _ratios[0] *= 0.5;
            CosineSeries.Evaluate(_ratios.First((2 * order) - 1), shared.Cosines, values, values.Length);
            Vectors.Combine(2.0 / values.Length, values, 0, values, _ratios);
            _ratiosAreMoments = false;
        }

        Vectors.Combine(1, coefficients, -1, _point, gradient);
        Vectors.Multiply(_scale, gradient, gradient);
        CosineSeries.Evaluate(gradient[..order], shared.Cosines, values, values.Length);
        Vectors.DivideByExp(_ratios, values, values);
        CosineSeries.Moments(values, shared.Cosines, gradient[..order], shared.Scratch, values.Length);
        Vectors.Multiply(_scale, gradient, gradient);
        Vectors.Combine(1, gradient, 1, _offset, gradient);
    }

    /// <summary>The grid and scratch space that the segments of one chain share.</summary>
    internal sealed class Workspace
    {
        public Workspace(int order)
        {
            var points = Lanes.PadToBlock((2 * order) - 1);
            Cosines = new AlignedBuffer(points);
            Values = new AlignedBuffer(points);
            Scratch = new AlignedBuffer(CosineSeries.ScratchLength(order));
            for (var i = 0; i < points; i++)
            {
                Cosines[i] = double.CosPi((i + 0.5) / points);
            }
        }

        public AlignedBuffer Cosines { get; }

        public AlignedBuffer Values { get; }

        public AlignedBuffer Scratch { get; }
    }
}
