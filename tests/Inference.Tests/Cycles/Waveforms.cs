using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Studies;

namespace SdeCluster.Inference.Tests.Cycles;

/// <summary>Repeating waveforms in red noise, with random lengths, periods, phases and sizes.</summary>
internal static class Waveforms
{
    public static readonly Dictionary<string, Func<double, double>> Shapes = new()
    {
        ["sawtooth"] = turn => (2 * turn) - 1,
        ["square"] = turn => turn < 0.5 ? 1 : -1,
        ["pulses"] = turn => turn < 0.08 ? 2 : 0,
        ["no fundamental"] = turn =>
            0.5
            * (double.SinPi(4 * turn) + (0.8 * double.SinPi((6 * turn) + 0.4)) + (0.6 * double.SinPi((8 * turn) + 1))),
    };

    public static (double[] Values, double Period) Draw(string shape, RandomStream random)
    {
        var noise = new Autoregression([0.7]).Simulate(1000 + random.Below(1500), random);
        var (period, phase, size) = (
            12 * Math.Pow(5, random.Uniform()),
            random.Uniform(),
            3 * Math.Pow(4, random.Uniform())
        );
        return ([.. noise.Select((e, t) => e + (size * Shapes[shape](((t / period) + phase) % 1)))], period);
    }
}
