"""Writes a model small enough to make in a test: each byte depends only on the byte before it.

Usage: write_model.py FILE

Under a JSON schema it picks text B of a pair, and puts text 2 of a list before text 1.
"""

import sys

import gguf
import numpy as np

SPECIAL = ["<unk>", "<s>", "<|im_end|>", "<|im_start|>"]
END = SPECIAL.index("<|im_end|>")
TOKENS = [*SPECIAL, *(f"<0x{byte:02X}>" for byte in range(256)), "\u2581"]
WIDTH = 320  # room for a dimension for each token, in whole heads
CHAT = ("{% for message in messages %}<|im_start|>{{ message.role }}\n{{ message.content }}"
        "<|im_end|>\n{% endfor %}<|im_start|>assistant\n")


def token(character):
    return len(SPECIAL) + ord(character)


def preferences():
    """By next token and last token. The schema's grammar supplies the rest of a reply."""
    table = np.zeros((len(TOKENS), WIDTH), np.float32)
    table[[END, *map(token, '{}":[')]] = 0.3
    table[token("A")], table[token("B")] = 0.4, 0.45
    for last, following in zip("[2,1", "2,1]"):
        table[token(following), token(last)] = 1
    return table


def write(path):
    model = gguf.GGUFWriter(path, "llama")
    for name, value in {"context_length": 4096, "embedding_length": WIDTH, "block_count": 1,
                        "feed_forward_length": WIDTH, "head_count": 5, "head_count_kv": 5,
                        "rope_dimension_count": WIDTH // 5, "layer_norm_rms_eps": 1e-6,
                        "tokenizer_model": "llama", "token_list": TOKENS, "chat_template": CHAT,
                        "token_scores": [0.0] * len(TOKENS), "unk_token_id": 0, "bos_token_id": 1,
                        "eos_token_id": END}.items():
        getattr(model, f"add_{name}")(value)
    kinds = gguf.TokenType
    model.add_token_types([kinds.UNKNOWN, *[kinds.CONTROL] * 3, *[kinds.BYTE] * 256, kinds.NORMAL])
    model.add_tensor("token_embd.weight", np.eye(len(TOKENS), WIDTH, dtype=np.float32))
    model.add_tensor("output.weight", preferences())
    for name in ("output_norm", "blk.0.attn_norm", "blk.0.ffn_norm"):
        model.add_tensor(f"{name}.weight", np.ones(WIDTH, np.float32))
    for name in ("attn_q", "attn_k", "attn_v", "attn_output", "ffn_gate", "ffn_up", "ffn_down"):
        model.add_tensor(f"blk.0.{name}.weight", np.zeros((WIDTH, WIDTH), np.float32))
    model.write_header_to_file()
    model.write_kv_data_to_file()
    model.write_tensors_to_file()
    model.close()


write(sys.argv[1])
