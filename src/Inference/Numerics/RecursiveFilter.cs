using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// Division of a sequence by a polynomial of order up to 8. Each sample must wait for the one before, so the response to
/// an impulse is worked out in the same registers at no further cost.
/// </summary>
internal static class RecursiveFilter
{
    private const int Order = 8;

    // The response is looked at after every so many samples, and has died away when its state is below this.
    private const int Stretch = 48;
    private const double Negligible = 1e-14;

    /// <summary>Returns the length of the response that was written.</summary>
    /// <param name="terms">From 1.</param>
    /// <param name="x">Is replaced.</param>
    /// <param name="response">Either empty, or as long as it need be.</param>
    [MethodImpl(Lanes.Hot)]
    public static int Divide(ReadOnlySpan<double> terms, Span<double> x, Span<double> response)
    {
        Span<Vector128<double>> factors = stackalloc Vector128<double>[Order];
        for (var k = 1; k < terms.Length; k++)
        {
            factors[k - 1] = Vector128.Create(-terms[k]);
        }

        // The latest output, then what the earlier ones add to each of the next. The second lane is the response's.
        Span<Vector128<double>> state = stackalloc Vector128<double>[Order];
        Span<double> unwanted = stackalloc double[Stretch];
        var isAlive = !response.IsEmpty;
        state[1] = Vector128.Create(0, isAlive ? 1.0 : 0);
        var written = 0;
        for (var start = 0; start < x.Length; start += Stretch)
        {
            var part = x[start..Math.Min(start + Stretch, x.Length)];
            Advance(factors, state, part, isAlive ? response[start..] : unwanted);
            if (isAlive)
            {
                written += part.Length;
                isAlive = Survives(state);
            }
        }

        return written;
    }

    // A response that has died away is cleared, or it would sink into subnormal numbers, which are slow.
    private static bool Survives(Span<Vector128<double>> state)
    {
        foreach (var lanes in state)
        {
            if (Math.Abs(lanes[1]) > Negligible)
            {
                return true;
            }
        }

        foreach (ref var lanes in state)
        {
            lanes = lanes.WithElement(1, 0);
        }

        return false;
    }

    // The transposed form, in which the newest output enters last, so each sample waits for one multiplication.
    [MethodImpl(Lanes.Hot)]
    private static void Advance(
        ReadOnlySpan<Vector128<double>> c,
        Span<Vector128<double>> state,
        Span<double> x,
        Span<double> response
    )
    {
        var (c1, c2, c3, c4, c5, c6, c7, c8) = (c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]);
        var (y, s1, s2, s3, s4, s5, s6, s7) = (
            state[0],
            state[1],
            state[2],
            state[3],
            state[4],
            state[5],
            state[6],
            state[7]
        );
        response = response[..x.Length];
        for (var t = 0; t < x.Length; t++)
        {
            var next = Vector128.MultiplyAddEstimate(c1, y, s1 + Vector128.CreateScalar(x[t]));
            s1 = Vector128.MultiplyAddEstimate(c2, y, s2);
            s2 = Vector128.MultiplyAddEstimate(c3, y, s3);
            s3 = Vector128.MultiplyAddEstimate(c4, y, s4);
            s4 = Vector128.MultiplyAddEstimate(c5, y, s5);
            s5 = Vector128.MultiplyAddEstimate(c6, y, s6);
            s6 = Vector128.MultiplyAddEstimate(c7, y, s7);
            s7 = c8 * y;
            y = next;
            x[t] = y[0];
            response[t] = y[1];
        }

        (state[0], state[1], state[2], state[3], state[4], state[5], state[6], state[7]) = (
            y,
            s1,
            s2,
            s3,
            s4,
            s5,
            s6,
            s7
        );
    }
}
