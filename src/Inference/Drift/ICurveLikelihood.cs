namespace SdeCluster.Inference.Drift;

/// <summary>A likelihood whose parameters are curves, each held at the same grid of times.</summary>
internal interface ICurveLikelihood
{
    /// <summary>The log likelihood with its first two derivatives. It is not finite where the curves make no model.</summary>
    Expansion Expand(double[][] curves);
}

/// <summary>A log likelihood to second order about some curves. Different times are taken to inform apart.</summary>
internal sealed class Expansion
{
    private readonly double[]?[] _information;

    public Expansion(double[][] curves)
    {
        Curves = curves;
        Gradient = Array.ConvertAll(curves, curve => new double[curve.Length]);
        _information = new double[curves.Length * (curves.Length + 1) / 2][];
    }

    public double[][] Curves { get; }

    public double LogLikelihood { get; set; }

    public double[][] Gradient { get; }

    /// <summary>Of two curves at each time.</summary>
    public double[] Information(int one, int other) => _information[Place(one, other)] ??= new double[Curves[0].Length];

    public bool AreCoupled(int one, int other) => _information[Place(one, other)] is not null;

    /// <summary>As if the samples were worth only this share of their number.</summary>
    public void Temper(double share)
    {
        LogLikelihood *= share;
        foreach (var values in Gradient.Concat(_information.OfType<double[]>()))
        {
            Numerics.Blas.AddMultiple(values, share - 1, values);
        }
    }

    private static int Place(int one, int other) =>
        (Math.Max(one, other) * (Math.Max(one, other) + 1) / 2) + Math.Min(one, other);
}
