using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Tests.Summaries;

/// <summary>A sinusoid whose cosine and sine coefficients take a normal step at every sample, as in Harvey's seasonal model.</summary>
/// <param name="Frequency">In cycles a sample.</param>
/// <param name="Amplitude">At the start.</param>
/// <param name="Wander">The deviation of each coefficient's whole walk, over the amplitude. For the phase, that is in radians.</param>
internal sealed record DriftingLine(double Frequency, double Amplitude, double Wander)
{
    public void AddTo(double[] samples, RandomStream random)
    {
        var (sine, cosine) = double.SinCosPi(2 * random.Uniform());
        var step = Wander / Math.Sqrt(samples.Length);
        for (var t = 0; t < samples.Length; t++)
        {
            var (sin, cos) = double.SinCosPi(2 * Frequency * t);
            samples[t] += Amplitude * ((cosine * cos) + (sine * sin));
            cosine += step * random.Normal();
            sine += step * random.Normal();
        }
    }
}
