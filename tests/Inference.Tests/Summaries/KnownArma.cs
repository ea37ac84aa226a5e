using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests.Summaries;

/// <summary>ARMA draws that are written down, with unit noise, so that their summaries have closed forms.</summary>
internal static class KnownArma
{
    public static Problem Problem { get; } =
        Problem.Prepare(
            new TimeSeries(new RandomStream(1).Normals(100)),
            new SweepSettings
            {
                Preset = Preset.Paper,
                Kernels = [Kernel.Arma],
                Bases = [8],
            }
        );

    /// <summary>The reflections of a polynomial whose roots stand for the poles radius·exp(±2πi·frequency).</summary>
    public static double[] Pair(double frequency, double radius) =>
        [-2 * radius * double.CosPi(2 * frequency) / (1 + (radius * radius)), radius * radius];

    /// <summary>From the reflections of each side.</summary>
    public static CurveDraw Draw(double[] ar, params double[] ma)
    {
        float[] parameters = [ar.Length, ma.Length, 0, .. ar.Concat(ma).Select(k => (float)Math.Atanh(k))];
        var model = new ModelSet(Problem)[new ModelId(Kernel.Arma, 8, Likelihood.Exact)];
        return new CurveDraw(model, new Draw(0, 0, 0, [], parameters), 0);
    }
}
