using System.Text;

namespace Spillover.Files.Reading;

/// <summary>
/// Reads the bytes that are not UTF-8 as Windows-1252, which also serves a file pasted together from both.
/// </summary>
internal sealed class WesternFallback(Action onUse) : DecoderFallback
{
    public override int MaxCharCount => 4;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(onUse);

    private sealed class Buffer(Action onUse) : DecoderFallbackBuffer
    {
        private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)
            ?? Encoding.Latin1;
        private string _text = "";
        private int _next;

        public override int Remaining => _text.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            onUse();
            _text = Western.GetString(bytesUnknown);
            _next = 0;
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

        public override bool MovePrevious() => _next > 0 && _next-- > 0;
    }
}
