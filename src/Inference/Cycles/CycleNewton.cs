using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Cycles;

/// <summary>Moves cycles and the level to their posterior mode in a given noise, by Gauss and Newton's method.</summary>
internal static class CycleNewton
{
    private const int MostSteps = 12;
    private const double LeastGainALine = 0.02;

    // In Fourier frequencies, at a cycle's highest harmonic.
    private const double LongestStep = 0.3;

    /// <summary>That of each line, and then of the level.</summary>
    public static double[] Information(IEnumerable<Cycle> cycles, Background noise) =>
        [.. cycles.SelectMany(cycle => cycle.Lines).Select(line => line.Frequency).Append(0).Select(noise.Information)];

    public static (Cycle[] Cycles, double[] Residual) Refine(Cycle[] cycles, double[] residual, Background noise)
    {
        var information = Information(cycles, noise);
        var whitened = noise.Whiten(residual);
        var loss = Loss(cycles, whitened, information);
        for (var count = 0; count < MostSteps; count++)
        {
            var equations = new NormalEquations(cycles, information, residual.Length);
            var step = Gradient(cycles, noise.Weigh(whitened), information, equations);
            if (equations.Factor.Solve(step) < 2 * LeastGainALine * information.Length)
            {
                break;
            }

            var before = loss;
            for (var share = 1.0; share > 0.01 && loss == before; share /= 3)
            {
                var (moved, left) = Moved(cycles, residual, step, share);
                var errors = noise.Whiten(left);
                if (Loss(moved, errors, information) is var after && after < loss)
                {
                    (cycles, residual, whitened, loss) = (moved, left, errors, after);
                }
            }

            if (before - loss < LeastGainALine * information.Length)
            {
                break;
            }
        }

        return (cycles, residual);
    }

    /// <summary>Of the log posterior, in the order of the equations.</summary>
    [MethodImpl(Lanes.Hot)]
    public static double[] Gradient(Cycle[] cycles, double[] weighed, double[] information, NormalEquations equations)
    {
        var timed = Timed(weighed);
        var gradient = new double[equations.Factor.Stride];
        var i = 0;
        foreach (var (c, cycle) in cycles.Index())
        {
            foreach (var harmonic in cycle.Harmonics)
            {
                var frequency = harmonic.Multiple * cycle.Frequency;
                var (plain, moment) = (Sinusoid.Project(frequency, weighed), Sinusoid.Project(frequency, timed));
                var ridge = 0.5 * information[i] * harmonic.Slack;
                gradient[2 * i] = plain.Cosine - (ridge * harmonic.Cosine);
                gradient[(2 * i) + 1] = plain.Sine - (ridge * harmonic.Sine);
                gradient[equations.FirstFrequency + c] +=
                    2
                    * Math.PI
                    * harmonic.Multiple
                    * ((harmonic.Sine * moment.Cosine) - (harmonic.Cosine * moment.Sine));
                i++;
            }
        }

        gradient[2 * i] = Blas.Sum(weighed);
        return gradient;
    }

    /// <summary>Each sample times its distance from the middle.</summary>
    [MethodImpl(Lanes.Hot)]
    public static double[] Timed(double[] samples)
    {
        var timed = new double[samples.Length];
        for (var t = 0; t < timed.Length; t++)
        {
            timed[t] = samples[t] * (t - (0.5 * (timed.Length - 1)));
        }

        return timed;
    }

    /// <summary>After a share of a step, which is in the order of the equations.</summary>
    public static (Cycle[] Cycles, double[] Residual) Moved(
        Cycle[] cycles,
        double[] residual,
        double[] step,
        double share
    )
    {
        var (n, level) = (residual.Length, 2 * cycles.Sum(cycle => cycle.Harmonics.Length));
        var left = new double[n];
        Blas.Shift(residual, -share * step[level], left);
        var moved = new Cycle[cycles.Length];
        var i = 0;
        foreach (var (c, cycle) in cycles.Index())
        {
            var reach = cycle.Fixing == Fixing.None ? LongestStep / n / cycle.Highest : 0;
            moved[c] = cycle with
            {
                Frequency = cycle.Frequency + Math.Clamp(share * step[level + 2 + c], -reach, reach),
                Harmonics = Array.ConvertAll(cycle.Harmonics, harmonic =>
                    harmonic with
                    {
                        Cosine = harmonic.Cosine + (share * step[i++]),
                        Sine = harmonic.Sine + (share * step[i++]),
                    }
                ),
            };
            cycle.AddTo(left, 1);
            moved[c].AddTo(left, -1);
        }

        return (moved, left);
    }

    private static double Loss(Cycle[] cycles, double[] whitened, double[] information) =>
        0.5
        * (
            Blas.Dot(whitened, whitened)
            + cycles
                .SelectMany(cycle => cycle.Harmonics.Select(harmonic => harmonic.Slack * cycle.Line(harmonic).Power))
                .Zip(information, (power, value) => power * value)
                .Sum()
        );
}
