using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>Least + Curvature × (k − Centre)².</summary>
internal readonly record struct Parabola(double Centre, double Curvature, double Least)
{
    public double At(double k) => Least + (Curvature * (k - Centre) * (k - Centre));
}

/// <summary>An autoregression's exact sum of squares, as a quadratic form in its terms. Nothing here depends on the number of samples.</summary>
internal sealed class LatticeForm(int highestOrder)
{
    private readonly AlignedBuffer _entries = new((highestOrder + 1) * Lanes.Pad(highestOrder + 1));
    private readonly AlignedBuffer _reversed = new(highestOrder + 1);
    private readonly AlignedBuffer _scratch = new(highestOrder + 1);

    /// <summary>A row of <see cref="Stride"/> for each lag from 0. The form of a lower order is its upper left corner.</summary>
    public Span<double> Entries => _entries;

    public int Stride { get; } = Lanes.Pad(highestOrder + 1);

    /// <summary>The sum of squares as a function of the reflection that raises these terms by one order.</summary>
    /// <param name="terms">From 1.</param>
    /// <param name="known">A value of that reflection, and the sum of squares there.</param>
    [MethodImpl(Lanes.Hot)]
    public Parabola Raising(ReadOnlySpan<double> terms, (double Reflection, double Squares) known)
    {
        // The raised terms are these plus the reflection times their reverse.
        var lag = terms.Length;
        var reversed = _reversed.First(Lanes.Pad(lag + 1));
        reversed.Clear();
        terms.CopyTo(reversed[1..]);
        reversed.Slice(1, lag).Reverse();

        double cross = 0;
        double curvature = 0;
        for (var i = 0; i <= lag; i++)
        {
            var product = Vectors.Dot(reversed, Row(i, reversed.Length));
            cross += i < lag ? product * terms[i] : 0;
            curvature += product * reversed[i];
        }

        var centre = -cross / curvature;
        var offset = known.Reflection - centre;
        return new Parabola(centre, curvature, known.Squares - (curvature * offset * offset));
    }

    /// <summary>Holds the reflection at this lag, which leaves a form in the terms of the order below.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Hold(int lag, double reflection)
    {
        var width = Lanes.Pad(lag + 1);
        var scratch = _scratch.First(width);
        for (var i = 0; i <= lag - i; i++)
        {
            var low = Row(i, width);
            var high = Row(lag - i, width);
            Vectors.Combine(1, low, reflection, high, scratch);
            Vectors.Combine(1, high, reflection, low, high);
            AddReverse(scratch, lag, reflection, low);
            if (i < lag - i)
            {
                AddReverse(high, lag, reflection, high);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private void AddReverse(ReadOnlySpan<double> row, int lag, double reflection, Span<double> result)
    {
        var reversed = _reversed.First(row.Length);
        row.CopyTo(reversed);
        reversed[..(lag + 1)].Reverse();
        Vectors.Combine(1, row, reflection, reversed, result);
        result[(lag + 1)..].Clear();
    }

    [MethodImpl(Lanes.Inline)]
    private Span<double> Row(int i, int width) => _entries.Slice(i * Stride, width);
}
